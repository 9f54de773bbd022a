"""What the properties panel shows, as descriptions of forms. No widgets are made here."""
