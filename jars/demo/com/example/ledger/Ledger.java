package com.example.ledger;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import jstrip.When;

public final class Ledger {
  private final List<Expense> expenses = new ArrayList<>();

  static Ledger sample() {
    Ledger ledger = new Ledger();
    ledger.add("2024-01-03", "Rent", 90000);
    ledger.add("2024-01-12", "Groceries", 21450);
    ledger.add("2024-02-03", "Rent", 90000);
    ledger.add("2024-02-15", "Groceries", 23980);
    ledger.add("2024-02-21", "Travel", 6400);
    return ledger;
  }

  public void add(String date, String category, long cents) {
    expenses.add(new Expense(LocalDate.parse(date), category, cents));
  }

  public List<Expense> expenses() {
    return Collections.unmodifiableList(expenses);
  }

  public SortedMap<String, Long> totalsByCategory() {
    SortedMap<String, Long> totals = new TreeMap<>();
    for (Expense expense : expenses) {
      totals.merge(expense.category, expense.cents, Long::sum);
    }
    return totals;
  }

  @When("pro")
  public SortedMap<YearMonth, Long> totalsByMonth() {
    SortedMap<YearMonth, Long> totals = new TreeMap<>();
    expenses.forEach(expense -> totals.merge(YearMonth.from(expense.date), expense.cents, Long::sum));
    return totals;
  }
}
