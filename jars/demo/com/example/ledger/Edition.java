package com.example.ledger;

import jstrip.Flag;

final class Edition {
  // Not a plain `true`: javac would copy that into every user and drop the other branches.
  @Flag("pro")
  static final boolean PRO = Boolean.parseBoolean("true");

  private Edition() {}
}
