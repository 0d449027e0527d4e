package com.example.ledger;

/** A service: each edition offers the formats whose providers it holds. */
public interface Exporter {
  String format();

  String export(Ledger ledger);
}
