"""Where the caller is: places in a text, the agency's map, and the carrier's own idea.

`finder.find_places` is the way in. Each kind of place has a module that proposes scored *leads*, and
the finder ranks them. A confident wrong answer is the worst result, so a lead that bends what was
typed is only ever `approximate`. Nothing here does I/O.
"""
