package com.example.shop;

import jstrip.Flag;

public final class Main {
  @Flag("pro")
  static final boolean PRO = Boolean.parseBoolean("true");

  public static void main(String[] args) {
    System.out.println("Shop is open");
    // Without this guard, the core edition would use a class that it lacks, and the build would fail.
    if (PRO) {
      Billing.start();
    }
  }
}
