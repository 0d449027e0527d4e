package com.example.shop;

import jstrip.When;

@When("pro")
final class Billing {
  static void start() {
    System.out.println("Billing is on");
  }
}
