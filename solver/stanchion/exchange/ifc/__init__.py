"""Industry Foundation Classes, through IfcOpenShell."""
