"""The Life data view, and the parts of it that other views of an analysis share."""
