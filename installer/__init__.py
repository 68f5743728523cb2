"""The frozen program, and its packages for Linux, Windows and macOS. See docs/installing.md."""
