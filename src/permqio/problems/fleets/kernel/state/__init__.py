"""The plan as the kernel holds it: records, links that can be undone, and the matrices."""
