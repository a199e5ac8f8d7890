"""The Structural Analysis Format (SAF 2.2), a workbook that analysis programs exchange."""
