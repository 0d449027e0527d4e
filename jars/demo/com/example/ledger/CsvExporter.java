package com.example.ledger;

public final class CsvExporter implements Exporter {
  @Override
  public String format() {
    return "csv";
  }

  @Override
  public String export(Ledger ledger) {
    StringBuilder csv = new StringBuilder("date,category,amount\n");
    for (Expense expense : ledger.expenses()) {
      String category = expense.category.replace("\"", "\"\"");
      csv.append(String.format("%s,\"%s\",%s\n", expense.date, category, Text.money(expense.cents)));
    }
    return csv.toString();
  }
}
