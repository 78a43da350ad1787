"""What more than one comparison method uses."""
