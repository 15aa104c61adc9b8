# Small inline pictures, one for each line of a table. Their positions are in
# per cent of the width, so they fit any page without stretching their marks.

svg <- function(..., height = 20) {
  html("svg", width = "100%", height = height, "aria-hidden" = "true", ...)
}

svg_place <- function(share) {
  sprintf("%.1f%%", 100 * pmin(1, pmax(0, share)))
}

svg_line <- function(from, to, class, y = c(10, 10)) {
  html("line", class = class, x1 = svg_place(from), x2 = svg_place(to),
       y1 = y[1], y2 = y[2])
}

svg_dot <- function(at, class) {
  html("circle", class = class, cx = svg_place(at), cy = 10, r = 4)
}

# Round ends that hold every dot and the target. Margins of error are cut there.
rate_axis <- function(lines, task) {
  rates <- c(lines$rate, lines$rate_before, task$counted(lines$alpha))
  ends <- range(rates - 0.02, rates + 0.02, task$counted(0), na.rm = TRUE)
  ticks <- pretty(pmin(1, pmax(0, ends)), 3)
  list(ticks = ticks, place = function(x) (x - ticks[1]) / diff(range(ticks)))
}

axis_picture <- function(axis) {
  svg(height = 14, lapply(axis$ticks, function(tick) {
    html("text", x = svg_place(axis$place(tick)), y = 11, show_target(tick))
  }))
}

rate_picture <- function(line, axis, task) {
  target <- axis$place(task$counted(line$alpha))
  class <- if (line$beyond_luck) "after short" else "after"
  svg(
    svg_line(0, 1, "track"),
    svg_line(target, target, "target", y = c(-4, 24)),
    if (!is.na(line$rate)) {
      list(
        svg_line(axis$place(line$conf_low), axis$place(line$conf_high), class),
        if (!is.na(line$rate_before)) {
          svg_dot(axis$place(line$rate_before), "before")
        },
        svg_dot(axis$place(line$rate), class)
      )
    }
  )
}

bars_picture <- function(before, after, top) {
  bar <- function(value, class, y) {
    if (!is.na(value)) svg_line(0, value / top, paste("bar", class), c(y, y))
  }
  svg(bar(before, "before", 6),
      bar(after, "after", if (is.na(before)) 10 else 13))
}

picture_key <- function(has_before, task) {
  item <- function(mark, name) html("span", svg(mark), name)
  html(
    "p", class = "key",
    if (has_before) {
      list(item(svg_dot(0.5, "before"), "Before"),
           item(svg_dot(0.5, "after"), "After"))
    },
    item(svg_line(0.5, 0.5, "target", y = c(2, 18)), capitalise(task$goal))
  )
}
