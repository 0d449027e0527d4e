package com.example.ledger;

import com.example.ledger.pro.Forecast;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import jstrip.When;

/** Sums up a household's expenses. With a format's name as its argument, it exports them instead. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Ledger ledger = Ledger.sample();
    List<String> formats = new ArrayList<>();
    for (Exporter exporter : ServiceLoader.load(Exporter.class)) {
      if (args.length > 0 && args[0].equals(exporter.format())) {
        System.out.print(exporter.export(ledger));
        return;
      }
      formats.add(exporter.format());
    }

    System.out.println(Edition.PRO ? "Ledger Pro" : "Ledger Free");
    System.out.println(Text.rule(24));
    ledger.totalsByCategory().forEach((category, cents) -> System.out.println(Text.row(category, cents)));
    if (Edition.PRO) {
      printForecast(ledger);
    }
    System.out.println("Exports: " + String.join(", ", formats));
  }

  @When("pro")
  private static void printForecast(Ledger ledger) {
    System.out.println(Text.row("Next month", new Forecast(ledger).nextMonth()));
  }
}
