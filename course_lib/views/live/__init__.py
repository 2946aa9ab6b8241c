"""Playgrounds. The browser asks for one frame at a time, so nothing runs unless it is watched."""
