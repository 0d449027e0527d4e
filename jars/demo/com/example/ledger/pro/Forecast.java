package com.example.ledger.pro;

import com.example.ledger.Ledger;

public final class Forecast {
  private final Ledger ledger;

  public Forecast(Ledger ledger) {
    this.ledger = ledger;
  }

  /** The mean of the months so far, in cents, with later months weighing more. */
  public long nextMonth() {
    long sum = 0;
    long weights = 0;
    long weight = 1;
    for (long total : ledger.totalsByMonth().values()) {
      sum += weight * total;
      weights += weight++;
    }
    return weights == 0 ? 0 : sum / weights;
  }
}
