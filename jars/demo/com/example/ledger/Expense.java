package com.example.ledger;

import java.time.LocalDate;

public final class Expense {
  public final LocalDate date;
  public final String category;
  public final long cents;

  Expense(LocalDate date, String category, long cents) {
    this.date = date;
    this.category = category;
    this.cents = cents;
  }
}
