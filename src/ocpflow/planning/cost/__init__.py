"""What a run will cost, from the work in a step and the speed of the machine."""
