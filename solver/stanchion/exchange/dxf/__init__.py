"""Drawings, through ezdxf."""
