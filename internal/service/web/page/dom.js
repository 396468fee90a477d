// Builds and updates elements. Strings only ever become text nodes, so nothing from the air is parsed as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function fill(element, classes, rest) {
  if (classes.length) element.setAttribute("class", classes.join(" "));
  if (rest[0]?.constructor === Object) {
    for (const [name, value] of Object.entries(rest.shift())) element.setAttribute(name, value);
  }
  element.append(...present(rest));
  return element;
}

// h("a.quiet", { href }, "text") makes an element. The attributes are optional, and empty children are left out.
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElement(tag), classes, rest);
}

export function svg(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, rest);
}

// Gives parent these children by changing only what differs, which keeps focus, selection and scrolling.
export function show(parent, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  const old = [...parent.childNodes];
  wanted.forEach((node, i) => (old[i] ? update(old[i], node) : parent.append(node)));
  old.slice(wanted.length).forEach((node) => node.remove());
}

function update(old, node) {
  if (old.isEqualNode(node)) return;
  if (old.nodeName !== node.nodeName || node instanceof Text) return old.replaceWith(node);
  for (const { name } of [...old.attributes]) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) old.setAttribute(name, value);
  show(old, [...node.childNodes]);
}

// A table whose columns are [heading, class]. A row is a list of cells.
export function table(columns, rows) {
  const cell = (tag, i, ...rest) => h([tag, columns[i][1]].filter(Boolean).join("."), ...rest);
  return h("table",
    h("thead", h("tr", columns.map(([heading], i) => cell("th", i, { scope: "col" }, heading)))),
    h("tbody", rows.map((row) => h("tr", row.map((content, i) => cell("td", i, content))))));
}

// A button that filters the traffic.
export const filterButton = (filter, ...label) =>
  h("button.link", { type: "button", "data-filter": filter, title: "Show in the traffic" }, label);
