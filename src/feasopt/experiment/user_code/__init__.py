"""Users' own problems and algorithms, which are loaded and run only in worker processes.

`files` is the calling side. `in_worker` is what it calls, with the help of the other modules.
"""
