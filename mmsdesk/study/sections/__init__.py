"""What each page keeps in the study, a folder for each. `study.registry` lists them."""
