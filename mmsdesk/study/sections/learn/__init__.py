"""The curves, the sample and the family model that a student is working on."""
