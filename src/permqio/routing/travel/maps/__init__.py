"""Legs along the roads of an OpenStreetMap file. `source.py` is the way in.

streets    the file's ways as arrays, whatever the vehicle
tags/      what their tags mean for one vehicle
crop       which of them a day needs
network    those as `edges` with heights, and the `turns` and `bans` between them
hierarchy  shortcuts over the turns, and the search, both compiled from kernels/
snapping   where each stop meets the network
legs       the sums along each path, and its line
"""
