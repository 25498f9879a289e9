"""What a run can record besides its stress.

A store is opened through these modules, so they import the engine's kernels only when a run needs them.
"""
