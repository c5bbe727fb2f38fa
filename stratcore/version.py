"""The release number, which is stored with every saved analysis."""

VERSION = "1.1.0"
