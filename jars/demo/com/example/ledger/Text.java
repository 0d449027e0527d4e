package com.example.ledger;

import java.math.BigDecimal;
import java.util.Arrays;
import jstrip.Replaces;

public final class Text {
  private Text() {}

  public static String money(long cents) {
    return BigDecimal.valueOf(cents, 2).toPlainString();
  }

  static String row(String label, long cents) {
    return String.format("%-14s%10s", label, money(cents));
  }

  static String rule(int width) {
    char[] dashes = new char[width];
    Arrays.fill(dashes, '-');
    return new String(dashes);
  }

  // String.repeat came with Java 11. Only a profile with `releases` defines `release`.
  @Replaces(value = "rule", when = "defined(release) && release >= 11")
  private static String ruleSince11(int width) {
    return "-".repeat(width);
  }
}
