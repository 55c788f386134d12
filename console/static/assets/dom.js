// Pages are functions from data to elements. Text only ever enters as text nodes, so it cannot become markup.

const handlers = ['onclick', 'onsubmit', 'oninput', 'onchange'];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (handlers.includes(name)) element[name] = value;
    else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...children.flat(Infinity).filter(child => child !== false && child != null && child !== ''));
  return element;
}

// h makes an HTML element from a name with classes, such as 'button.small'.
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = fill(document.createElement(tag), attributes, children);
  if (classes.length) element.classList.add(...classes);
  return element;
}

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const keyOf = node => `${node.nodeName} ${node.dataset?.key ?? ''}`;

// patch gives an element new children. It keeps those that it can, and with them focus, scrolling and typed text.
export function patch(parent, children) {
  const spare = Map.groupBy([...parent.childNodes], keyOf);
  const next = children.map(child => {
    const old = spare.get(keyOf(child))?.shift();
    return old ? update(old, child) : child;
  });
  for (const unused of [...spare.values()].flat()) unused.remove();
  let place = parent.firstChild;
  for (const child of next) {
    if (child === place) place = place.nextSibling;
    else parent.insertBefore(child, place);
  }
}

function update(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    // Whether a disclosure is open is the reader's choice.
    if (name !== 'open' && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (name !== 'open' && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of handlers) old[name] = fresh[name];
  if (!('drawnLater' in fresh.dataset)) patch(old, [...fresh.childNodes]);
  return old;
}
