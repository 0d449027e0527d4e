package com.example.ledger.pro;

import com.example.ledger.Expense;
import com.example.ledger.Exporter;
import com.example.ledger.Ledger;
import com.example.ledger.Text;
import java.util.Scanner;

public final class HtmlExporter implements Exporter {
  private static final String ROW = "<tr><td>%s<td>%s<td>%s\n";

  @Override
  public String format() {
    return "html";
  }

  @Override
  public String export(Ledger ledger) {
    StringBuilder rows = new StringBuilder();
    for (Expense expense : ledger.expenses()) {
      String category = expense.category.replace("&", "&amp;").replace("<", "&lt;");
      rows.append(String.format(ROW, expense.date, category, Text.money(expense.cents)));
    }
    return template().replace("  {rows}\n", rows);
  }

  private static String template() {
    try (Scanner scanner = new Scanner(HtmlExporter.class.getResourceAsStream("statement.html"), "UTF-8")) {
      return scanner.useDelimiter("\\A").next();
    }
  }
}
