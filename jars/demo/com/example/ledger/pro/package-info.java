/** The paid features. The free edition has neither these classes nor the resources beside them. */
@When("pro")
package com.example.ledger.pro;

import jstrip.When;
