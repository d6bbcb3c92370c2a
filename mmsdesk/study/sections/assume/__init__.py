"""What the user assumes about future years, and the rates and migrants that follow."""
