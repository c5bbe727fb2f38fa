"""The colours of charts: Okabe and Ito's, with a blue that holds up on a dark page too."""

BLUE, ORANGE, GREEN, GREY = "#2f86c8", "#d55e00", "#009e73", "#8a8f98"
INK = "currentColor"  # the page's own text colour

# Far enough apart to tell the groups of any one chart from each other.
IN_GREY = {BLUE: "#404040", ORANGE: "#999999", GREEN: "#000000", GREY: "#8f8f8f"}
