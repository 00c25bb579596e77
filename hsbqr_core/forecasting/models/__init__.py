"""One module for each model. `registry` names them all."""
