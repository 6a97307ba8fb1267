// The page of the lattice browser. Python computes; this shows, and names only ever become text.
// `showWalk` is the view of one concept, and `showDiagram` the whole of a small lattice.

// ---- Elements and words

const SVG = "http://www.w3.org/2000/svg";

/** Give a node attributes, `on…` listeners and children. What is false or null is left out. */
function filled(node, attributes, children) {
  const isGiven = (value) => value !== false && value !== null && value !== undefined;
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(node.style, value);
    else if (isGiven(value)) node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter(isGiven));
  return node;
}

/** An HTML element from "tag.class.class". Each class gets our prefix, to share a notebook's page. */
function html(kind, attributes = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.map((name) => `fca-${name}`));
  return filled(node, attributes, children);
}

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(SVG, tag), attributes, children);
const button = (text, title, onclick, disabled = false) =>
  html("button.button", { title, onclick, disabled }, text);
const number = (n) => n.toLocaleString("en-US");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const note = (...text) => html("p.note", {}, ...text);
const heading = (...text) => html("div.heading", { role: "heading", "aria-level": 3 }, ...text);

/** A name that may wrap after its underscores. */
const breakable = (text) => text.split(/(?<=_)/).map((part) => [part, html("wbr")]);

/** A share that reads 0% or 100% only if it is exactly that. */
function percent(part, whole) {
  if (part > 0 && part < 0.005 * whole) return "<1%";
  return `${Math.min(Math.round((100 * part) / (whole || 1)), part < whole ? 99 : 100)}%`;
}

// ---- Classes

const COLOURS = 7; // in the style sheet; smaller classes get them again, with stripes

const paint = (code) => ({ "data-colour": code % COLOURS, "data-striped": code >= COLOURS });
const swatch = (code) => html("span.swatch", paint(code));
const largest = (counts) => counts.indexOf(Math.max(...counts));

/** The classes of some rows as one bar. Rows without a label leave it unfilled. */
function bar({ counts, rows }, classes) {
  const part = (n, code) =>
    n > 0 &&
    html("span", {
      ...paint(code),
      title: `${classes[code]}: ${number(n)}`,
      style: { width: `${(100 * n) / rows}%` },
    });
  return html("span.bar", {}, counts.map(part));
}

/** "1,584 rows", a bar, and the share of one class; without labels, the share of all rows. */
function figures(group, { classes, rows }, code = largest(group.counts)) {
  const size = html("span.rows", {}, counted(group.rows, "row"));
  if (classes.length === 0) {
    const part = html("span", { ...paint(0), style: { width: `${(100 * group.rows) / rows}%` } });
    return [
      size,
      html("span.bar", {}, part),
      html("span.share", {}, `${percent(group.rows, rows)} of all`),
    ];
  }
  const labelled = sum(group.counts);
  const share = group.isPure
    ? `✓ all ${classes[largest(group.counts)]}`
    : `${percent(group.counts[code], labelled)} ${classes[code]}`;
  return [size, bar(group, classes), labelled > 0 && html("span.share", { title: share }, share)];
}

const pure = ({ isPure, counts }) => (isPure ? { "data-pure": largest(counts) % COLOURS } : {});

// ---- A walk

const CARD_PITCH = 155; // the least pixels for a card and its gap
const MOST_IN_LINE = 8;
const CLIMB_PAUSE = [500, 60]; // milliseconds after the first step of a climb, and at the least
const KEYS = "Arrow keys choose, Enter goes, [ and ] go back and forward, / searches.";

/** Show a walk in `parent`, and return how to refresh it. `ask` gets Python's answer to a request. */
async function showWalk(parent, ask, title) {
  const [toolbar, stage, panel, sample, footer] = [
    "toolbar",
    "stage",
    "panel",
    "sample",
    "footer",
  ].map((name) => html(`div.${name}`));
  const alert = html("div.alert", { role: "alert" });
  const root = html(
    "div.root",
    { tabindex: -1, "data-lm-suppress-shortcuts": true, onkeydown },
    note("Waiting for Python…"),
  );
  parent.append(root);
  const about = await ask({ do: "about" });
  const { classes } = about;
  let view;
  let width = 0;
  let pages = { above: 0, below: 0 };
  let climbing = null;
  let latest = 0;

  /** Send a request and show its answer, unless a later one has been sent. */
  async function act(request, origin) {
    const turn = ++latest;
    const from = origin?.getBoundingClientRect();
    if (request.do !== "climb") climbing = null;
    if (request.do !== "show") pages = { above: 0, below: 0 };
    root.setAttribute("aria-busy", true);
    try {
      const answer = await ask({ ...request, ...pages, width });
      if (turn !== latest) return;
      view = answer;
      alert.replaceChildren();
      draw(from);
    } catch (error) {
      climbing = null;
      alert.replaceChildren(error.message);
    }
    root.removeAttribute("aria-busy");
  }

  function refresh() {
    pages = { above: 0, below: 0 };
    act({ do: "show" });
  }

  const go = (items) => (event) => act({ do: "go", items }, event.currentTarget);

  async function climb() {
    const run = Symbol();
    climbing = run;
    for (let pause = CLIMB_PAUSE[0]; climbing === run && view.canClimb; pause *= 0.85) {
      await act({ do: "climb" });
      await new Promise((done) => setTimeout(done, Math.max(pause, CLIMB_PAUSE[1])));
    }
  }

  function draw(from) {
    const focused = root.contains(document.activeElement) ? document.activeElement : null;
    filled(emptied(toolbar), {}, [history(), orders()]);
    filled(emptied(stage), {}, [neighbours("above"), centre(), neighbours("below")]);
    filled(emptied(panel), {}, intent());
    filled(emptied(sample), {}, [rowsTable(view.sample, view.concept.rows, classes)]);
    const cost = `${counted(view.cost.concepts, "concept")} in ${counted(view.cost.coverCalls, "cover call")}`;
    filled(emptied(footer), {}, [
      html("span.cost", {}, `Computed so far: ${cost}.`),
      html("span", {}, KEYS),
    ]);
    drawEdges(stage);
    const here = stage.querySelector(".fca-centre");
    if (from) glide(here, from);
    if (focused && !focused.isConnected) {
      const same = root.querySelector(`[data-key="${focused.dataset.key}"]:enabled`);
      (same ?? here).focus({ preventScroll: true });
    }
  }

  function history() {
    return html(
      "div.group",
      {},
      keyed(
        "back",
        button("← Back", "Back ( [ )", () => act({ do: "back" }), !view.canGoBack),
      ),
      keyed(
        "forward",
        button("→", "Forward ( ] )", () => act({ do: "forward" }), !view.canGoForward),
      ),
      button("Top", "All rows (Home)", go([]), view.chosen.length === 0),
      html("span.title", {}, title),
    );
  }

  function orders() {
    const choice = (order, hint, ...text) =>
      html(
        "button.choice",
        {
          title: hint,
          "data-key": `order-${order}`,
          "aria-pressed": `${order === view.order}`,
          onclick: () => act({ do: "sort", order }),
        },
        ...text,
      );
    return (
      classes.length > 0 &&
      html(
        "div.group",
        {},
        html("span.note", {}, "Sort for"),
        choice("auto", "First what sets apart the class that stands out here", "auto"),
        classes
          .slice(0, COLOURS)
          .map((name, code) =>
            choice(code, `First what sets ${name} apart best`, swatch(code), name),
          ),
        classes.length > COLOURS && smallerClasses(),
        choice("rows", "First what has the most rows", "most rows"),
      )
    );
  }

  function smallerClasses() {
    const option = (name, code) =>
      html("option", { value: code, selected: code === view.order }, name);
    const onchange = (event) => act({ do: "sort", order: Number(event.target.value) });
    return html(
      "select.choice",
      {
        "aria-label": "Sort for a smaller class",
        "data-key": "order",
        "data-chosen": view.order >= COLOURS,
        onchange,
      },
      html("option", { hidden: true }, `${classes.length - COLOURS} more…`),
      classes.map(option).slice(COLOURS),
    );
  }

  function card(step, side) {
    const [sign, verb] = side === "above" ? ["−", "Drops"] : ["+", "Adds"];
    const hint = `${step.isCover ? "" : "A shortcut past other concepts. "}${verb}:\n${step.texts.join("\n")}`;
    return html(
      `button.card${step.isCover ? "" : ".shortcut"}`,
      { ...pure(step), title: hint, onclick: go(step.items) },
      html(
        "span.change",
        {},
        html("span.sign", {}, sign),
        step.column !== "" && html("span.column", {}, step.column),
        html("span.text", {}, breakable(step.texts[0].slice(step.column.length))),
      ),
      step.nTexts > 1 && html("span.others", {}, sign, counted(step.nTexts - 1, "item")),
      figures(step, about, step.code),
    );
  }

  /** One line of upper covers; or two of lower ones, the second under the gaps of the first. */
  function neighbours(side) {
    const { cards, start, total, covers, isCut } = view[side];
    const isAbove = side === "above";
    const lines = [cards.slice(0, width), cards.slice(width)].filter((line) => line.length > 0);
    const isAligned = lines.length === 2 && (width - lines[1].length) % 2 === 0;
    const turn = (by) => () => {
      pages[side] += by;
      act({ do: "show" });
    };
    const caption = html(
      "div.caption",
      {},
      html(
        "span",
        {},
        html("b", {}, isAbove ? "Fewer items, more rows" : "More items, fewer rows"),
        ` · ${isCut ? "the first " : ""}${counted(covers, isAbove ? "upper cover" : "lower cover")}`,
        total > covers && [
          ", ",
          html(
            "span.dashed",
            { title: "A dashed step passes over other concepts." },
            counted(total - covers, "shortcut"),
          ),
        ],
      ),
      cards.length < total &&
        html(
          "span.group",
          {},
          `${number(start + 1)}–${number(start + cards.length)} of ${number(total)}`,
          keyed(`${side}-previous`, button("‹", "Previous", turn(-1), start === 0)),
          keyed(`${side}-next`, button("›", "Next", turn(1), start + cards.length === total)),
        ),
    );
    const body = lines.map((line, k) =>
      html(
        `div.line${k && isAligned ? ".shifted" : ""}`,
        {},
        line.map((step) => card(step, side)),
      ),
    );
    const empty = isAbove
      ? "This is the top. Click a card below to narrow the rows down; a dashed one is a shortcut."
      : "No further item leaves any row.";
    const content = total > 0 ? body : note(empty);
    return html(`div.${side}`, {}, isAbove ? [caption, content] : [content, caption]);
  }

  function centre() {
    const { concept, chosen, aim } = view;
    const text = chosen.map((item) => item.text).join(" and ") || "All rows";
    return html(
      "div.centre",
      { ...pure(concept), tabindex: 0, "aria-live": "polite" },
      html("span.text", { title: text }, text),
      figures(concept, about, Number.isInteger(aim) ? aim : undefined),
    );
  }

  function climber(name) {
    if (!view.canClimb) {
      return html(
        "div.climb",
        {},
        note(`A maximal ideal: every step up lets in a row that is not ${name}.`),
      );
    }
    // Each step draws the button anew, which can happen between the two halves of a click.
    const stop = filled(button("Stop", "", refresh), { onpointerdown: refresh }, []);
    return html(
      "div.climb",
      {},
      keyed("climb", climbing ? stop : button("↑ Climb to a maximal ideal", "", climb)),
      note(`Widens this group step by step, while all its rows stay ${name}.`),
    );
  }

  function intent() {
    const { concept, chosen, implied, nImplied } = view;
    const chip =
      (hint) =>
      ({ item, text, isUniversal }) =>
        html(
          "span.chip",
          {},
          html("span.text", {}, text),
          !isUniversal &&
            html(
              "button",
              {
                title: hint,
                "aria-label": `Remove ${text}`,
                onclick: () => act({ do: "remove", item }),
              },
              "×",
            ),
        );
    return [
      concept.isPure && climber(classes[largest(concept.counts)]),
      chosen.length > 0 && [
        heading("These rows have"),
        html("div.chips.chosen", {}, chosen.map(chip("Remove"))),
      ],
      nImplied > 0 && [
        heading(chosen.length > 0 ? "and so also" : "All rows have"),
        html(
          "div.chips.implied",
          {},
          implied.map(chip("Remove it, and what implies it")),
          nImplied > implied.length && note(`and ${number(nImplied - implied.length)} more`),
        ),
      ],
      sum(concept.counts) > 0 && [heading("Classes"), classList(concept.counts, classes)],
    ];
  }

  function onkeydown(event) {
    if (event.ctrlKey || event.metaKey || event.target.matches("input, select")) return;
    const moves = { "[": { do: "back" }, "]": { do: "forward" }, Home: { do: "go", items: [] } };
    if (event.key in moves) act(moves[event.key]);
    else if (event.key === "/") search.input.focus();
    else if (event.key.startsWith("Arrow") && !event.altKey) moveFocus(stage, event.key);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  const search = searchBox(ask, about, (items) => {
    stage.querySelector(".fca-centre").focus({ preventScroll: true });
    act({ do: "go", items });
  });
  const rule = (each) =>
    html(
      "button.entry",
      { ...pure(each), onclick: go(each.items) },
      html("span.text", {}, html("b", {}, `${each.label}: `), each.text),
      figures(each, about, classes.includes(each.label) ? classes.indexOf(each.label) : undefined),
    );
  const rules = about.rules.length > 0 && [
    heading(`Jump to a rule (${number(about.rules.length)})`),
    html("div.rules", {}, about.rules.map(rule)),
  ];
  const side = html("div.side", {}, html("div.scroller", {}, search.box, panel, rules));
  root.replaceChildren(toolbar, alert, html("div.main", {}, stage, side), sample, footer);
  new ResizeObserver(() => {
    if (stage.clientWidth === 0) return; // a notebook hides what is scrolled away
    const fitting = clamp(Math.floor(stage.clientWidth / CARD_PITCH), 2, MOST_IN_LINE);
    stage.style.setProperty("--in-line", fitting);
    if (fitting === width) return drawEdges(stage);
    width = fitting;
    refresh();
  }).observe(stage);
  return refresh;
}

function emptied(node) {
  node.replaceChildren();
  return node;
}

/** Name a button, so that it keeps the focus when it is drawn anew. */
const keyed = (key, node) => filled(node, { "data-key": key }, []);

/** Join each card to the centre. The edge of a card in the second line passes through the first. */
function drawEdges(stage) {
  stage.querySelector("svg")?.remove();
  const centre = stage.querySelector(".fca-centre");
  if (!centre) return;
  const middle = (node) => node.offsetLeft + node.offsetWidth / 2;
  const bottom = (node) => node.offsetTop + node.offsetHeight;
  const firstBelow = stage.querySelector(".fca-below .fca-card");
  const edges = [...stage.querySelectorAll(".fca-card")].map((card) => {
    const [start, turn, end] =
      card.offsetTop < centre.offsetTop
        ? [centre.offsetTop, bottom(card), bottom(card)]
        : [bottom(centre), firstBelow.offsetTop, card.offsetTop];
    const [x0, x1, y] = [middle(centre), middle(card), (start + turn) / 2];
    const edge = svg("path", {
      d: `M${x0},${start} C${x0},${y} ${x1},${y} ${x1},${turn} V${end}`,
      "stroke-dasharray": card.matches(".fca-shortcut") && "4 4",
    });
    card.onpointerenter = () => edge.classList.add("fca-lit");
    card.onpointerleave = () => edge.classList.remove("fca-lit");
    return edge;
  });
  stage.prepend(svg("svg", { "aria-hidden": true }, edges));
}

/** Let a node arrive from where the click was. */
function glide(node, from) {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const to = node.getBoundingClientRect();
  const start = `translate(${from.x - to.x}px, ${from.y - to.y}px) scale(${from.width / to.width})`;
  node.animate(
    { transform: [start, "none"], transformOrigin: ["0 0", "0 0"] },
    { duration: 220, easing: "ease-out" },
  );
}

/** Left and right go along the cards; up and down to the first card of the next line. */
function moveFocus(stage, key) {
  const stops = [...stage.querySelectorAll(".fca-card, .fca-centre")];
  const current =
    stops.find((stop) => stop === document.activeElement) ?? stage.querySelector(".fca-centre");
  const by = key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1;
  const isSideways = key === "ArrowLeft" || key === "ArrowRight";
  const firsts = stops.filter((stop, k) => stop.offsetTop !== stops[k - 1]?.offsetTop);
  const line = firsts.findIndex((stop) => stop.offsetTop === current.offsetTop);
  ((isSideways ? stops[stops.indexOf(current) + by] : firsts[line + by]) ?? current).focus();
}

/** A box that lists the items which match, each with the rows that it would leave. */
function searchBox(ask, about, choose) {
  const list = html("div.matches", {
    hidden: true,
    onmousedown: (event) => event.preventDefault(),
  });
  let listed = Promise.resolve();
  async function suggest() {
    const query = input.value;
    const { cards, total } = await ask({ do: "search", query });
    if (query !== input.value || document.activeElement !== input) return;
    const entry = (card) =>
      html(
        "button.entry",
        {
          ...pure(card),
          tabindex: -1,
          onclick: () => {
            input.value = "";
            choose(card.items);
          },
        },
        html("span.text", {}, card.texts[0]),
        figures(card, about, card.code),
      );
    const rest =
      total > 0
        ? `Type to search the other ${number(total - cards.length)}.`
        : "No further item matches.";
    filled(emptied(list), {}, [
      cards.map(entry),
      (total === 0 || total > cards.length) && note(rest),
    ]);
    list.querySelector("button")?.classList.add("fca-lit");
    list.hidden = false;
    list.scrollTop = 0;
  }
  async function onkeydown(event) {
    if (!["ArrowDown", "ArrowUp", "Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    await listed;
    const current = list.hidden ? null : list.querySelector(".fca-lit");
    const next = { ArrowDown: current?.nextSibling, ArrowUp: current?.previousSibling }[event.key];
    if (event.key === "Enter") current?.click();
    else if (event.key === "Escape") list.hidden = true;
    else if (next?.matches("button")) {
      current.classList.remove("fca-lit");
      next.classList.add("fca-lit");
      next.scrollIntoView({ block: "nearest" });
    }
  }
  const update = () => {
    listed = suggest();
  };
  const placeholder = `Add any of ${counted(about.items, "item")}…`;
  const input = html("input", {
    type: "search",
    placeholder,
    "aria-label": "Add an item",
    oninput: update,
    onfocus: update,
    onblur: () => {
      list.hidden = true;
    },
    onkeydown,
  });
  return { input, box: html("div.search", {}, input, list) };
}

/** The classes that have rows here, the largest first. */
function classList(counts, classes) {
  const codes = [...counts.keys()].filter((code) => counts[code] > 0);
  const line = (code) => [
    html("span.text", {}, swatch(code), classes[code]),
    html("span", {}, number(counts[code])),
    html("span.note", {}, percent(counts[code], sum(counts))),
  ];
  return html("div.classes", {}, codes.sort((a, b) => counts[b] - counts[a]).map(line));
}

function rowsTable({ columns, names, codes, cells }, total, classes) {
  const label = (code) => html("td", {}, code < classes.length && [swatch(code), classes[code]]);
  const line = (name, k) =>
    html(
      "tr",
      {},
      html("th", {}, name),
      classes.length > 0 && label(codes[k]),
      cells[k].map((cell) => html("td", {}, cell)),
    );
  const which =
    names.length < total ? `${names.length} of ${counted(total, "row")}` : counted(total, "row");
  const titles = [which, ...(classes.length > 0 ? ["class"] : []), ...columns];
  return (
    total > 0 &&
    html(
      "table",
      {},
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          titles.map((text) => html("th", {}, text)),
        ),
      ),
      html("tbody", {}, names.map(line)),
    )
  );
}

// ---- A whole diagram

const [DOT_RADIUS, MARGIN, LEAST_RISE] = [4.5, 24, 10]; // in points, as the diagram is
const ZOOM = [1.1, 2.4]; // the least and the most pixels for a point
const PAINT = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "paint-order",
  "opacity",
  "font-family",
  "font-style",
];

/** Show a line diagram whose dots can be dragged, and clicked to light their ideal and filter. */
function showDiagram(parent, { nodes, edges, labels, font }, title) {
  const lines = edges.map(() => svg("line"));
  const dots = nodes.map((node, k) =>
    svg(
      "g",
      {
        class: "fca-dot",
        tabindex: 0,
        role: "button",
        "aria-label": node.intent.names.join(", ") || "no attributes",
        onpointerdown: (event) => drag(event, k),
        onkeydown: (event) => event.key === "Enter" && select(k),
      },
      svg("circle", { r: DOT_RADIUS }),
    ),
  );
  for (const { node, lines: texts, x, y, isObject, isRemote } of labels) {
    const spans = texts.map((text, k) =>
      svg("tspan", { x, y: y + (k - (texts.length - 1) / 2) * font[1] + font[0] / 3 }, text),
    );
    if (isRemote) dots[node].prepend(svg("line", { x2: x, y2: y, class: "fca-leader" }));
    dots[node].append(svg("text", { class: isObject && "fca-object" }, spans));
  }
  const content = svg("g", { "font-size": font[0], "text-anchor": "middle" }, lines, dots);
  const picture = svg(
    "svg",
    { onpointerdown: (event) => event.target === picture && select(null) },
    content,
  );
  const [sheet, panel] = [
    html("div.sheet", {}, picture),
    html("div.scroller", { "aria-live": "polite" }),
  ];

  function place() {
    for (const [k, { x, y }] of nodes.entries())
      dots[k].setAttribute("transform", `translate(${x} ${y})`);
    for (const [k, [low, high]] of edges.entries()) {
      filled(
        lines[k],
        { x1: nodes[low].x, y1: nodes[low].y, x2: nodes[high].x, y2: nodes[high].y },
        [],
      );
    }
  }

  function frame(zoom) {
    const box = content.getBBox();
    const [width, height] = [box.width + 2 * MARGIN, box.height + 2 * MARGIN];
    const scale =
      zoom ?? clamp(Math.min(sheet.clientWidth / width, sheet.clientHeight / height), ...ZOOM);
    const viewBox = [box.x - MARGIN, box.y - MARGIN, width, height].join(" ");
    filled(
      picture,
      { viewBox, width: Math.floor(scale * width), height: Math.floor(scale * height) },
      [],
    );
    return scale;
  }

  /** A dot stays above its ideal and below its filter, so the picture stays a line diagram. */
  function drag(down, k) {
    const [node, dot, { x, y }] = [nodes[k], dots[k], nodes[k]];
    const highest = Math.max(...node.filter.map((other) => nodes[other].y + LEAST_RISE));
    const lowest = Math.min(...node.ideal.map((other) => nodes[other].y - LEAST_RISE));
    select(k);
    dot.setPointerCapture(down.pointerId);
    dot.onpointermove = (event) => {
      node.x = x + (event.clientX - down.clientX) / zoom;
      node.y = clamp(y + (event.clientY - down.clientY) / zoom, highest, lowest);
      place();
    };
    dot.onlostpointercapture = () => {
      dot.onpointermove = null;
      frame(zoom);
    };
  }

  function select(k) {
    const roles = nodes.map(() => (k === null ? "" : "neither"));
    for (const role of ["ideal", "filter"])
      for (const other of nodes[k]?.[role] ?? []) roles[other] = role;
    if (k !== null) roles[k] = "chosen";
    for (const [other, dot] of dots.entries()) dot.dataset.role = roles[other];
    for (const [e, [low, high]] of edges.entries()) {
      const isBelow = roles[high] === "ideal" || high === k;
      const isAbove = roles[low] === "filter" || low === k;
      lines[e].dataset.role =
        (isBelow && "ideal") || (isAbove && "filter") || (k === null ? "" : "neither");
    }
    filled(
      emptied(panel),
      {},
      k === null
        ? [
            note(
              "Click a dot to read its concept, or drag it. Attributes stand above their dot, and objects below it in italics.",
            ),
          ]
        : described(nodes[k]),
    );
  }

  function described(node) {
    const names = (side, noun) => [
      heading(`${side}: ${counted(node[side].total, noun)}`),
      html(
        `div.chips.${side}`,
        {},
        node[side].names.map((name) => html("span.chip", {}, name)),
        node[side].total > node[side].names.length &&
          note(`and ${number(node[side].total - node[side].names.length)} more`),
      ),
    ];
    const part = (role, code, where) =>
      note(
        swatch(code),
        `Its ${role}: itself and ${counted(node[role].length, "concept")} ${where}`,
      );
    return [
      part("filter", 1, "above"),
      part("ideal", 0, "below"),
      names("intent", "attribute"),
      names("extent", "object"),
    ];
  }

  /** The picture as it stands, in the light colours, with no need of the style sheet. */
  function save() {
    const copy = picture.cloneNode(true);
    const copies = copy.querySelectorAll("*");
    root.style.colorScheme = "light";
    for (const [k, node] of picture.querySelectorAll("*").entries()) {
      const style = getComputedStyle(node);
      for (const name of PAINT) copies[k].setAttribute(name, style.getPropertyValue(name));
    }
    root.style.colorScheme = "";
    const file = new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
    html("a", { href: URL.createObjectURL(file), download: "lattice.svg" }).click();
  }

  const zoomBy = (factor) => () => {
    zoom = frame(zoom * factor);
  };
  const toolbar = html(
    "div.toolbar",
    {},
    html(
      "div.group",
      {},
      html("span.title", {}, title),
      html("span.note", {}, counted(nodes.length, "concept")),
    ),
    html(
      "div.group",
      {},
      button("−", "Zoom out", zoomBy(0.8)),
      button("+", "Zoom in", zoomBy(1.25)),
      button("Save as SVG", "", save),
    ),
  );
  const root = html(
    "div.root",
    {},
    toolbar,
    html("div.main", {}, sheet, html("div.side", {}, panel)),
  );
  parent.append(root);
  place();
  select(null);
  let zoom = frame();
}

// ---- The three hosts: an exported page, a served page and a notebook

export function startPage() {
  const diagram = JSON.parse(document.getElementById("diagram").textContent);
  if (diagram) return showDiagram(document.body, diagram, document.title);
  let queue = Promise.resolve(); // one request at a time, so that they arrive in order
  async function post(request) {
    const response = await fetch(location.href, {
      method: "POST",
      body: JSON.stringify(request),
    }).catch(() => {
      throw new Error("The server has stopped. Run fca-sep browse again.");
    });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }
  function ask(request) {
    queue = queue.catch(() => {}).then(() => post(request));
    return queue;
  }
  showWalk(document.body, ask, document.title);
  document.querySelector(".fca-root").focus();
}

export default {
  render({ model, el }) {
    const waiting = new Map();
    const ask = (request) =>
      new Promise((resolve, reject) => {
        const id = Math.random(); // all views of a widget hear all answers
        waiting.set(id, { resolve, reject });
        model.send({ id, request });
      });
    model.on("msg:custom", async ({ id, answer, error, moved }) => {
      if (moved) (await refresh)();
      else if (error) waiting.get(id)?.reject(new Error(error));
      else waiting.get(id)?.resolve(answer);
      waiting.delete(id);
    });
    const refresh = showWalk(el, ask, "");
  },
};
