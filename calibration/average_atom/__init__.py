"""What ties the average atom to the shipped results, and what sets its error."""
