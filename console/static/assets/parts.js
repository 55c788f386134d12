import { h } from './dom.js';

// Each tone has a mark of its own, and always comes with words.
const marks = { good: '●', warn: '▲', bad: '✕', busy: '◆', idle: '○' };

export const mark = tone => h('span.mark', { class: tone, 'aria-hidden': 'true' }, marks[tone]);
export const badge = (tone, text) => h('span.badge', { class: tone }, mark(tone), text);
export const banner = (tone, ...content) => h('div.banner', { class: tone, role: tone === 'bad' ? 'alert' : null }, mark(tone), h('div', {}, content));
export const empty = (...text) => h('p.empty', {}, text);

export const panel = (id, title, tools, ...content) =>
  h('section.panel', { id, 'data-key': id, 'aria-labelledby': `${id}-title` },
    h('header', {}, h('h2', { id: `${id}-title` }, title), tools && h('div.tools', {}, tools)), content);

// button stays in the tab order while it is off, so that focus is not lost when it changes.
export const button = (label, onclick, { off, ...attributes } = {}) =>
  h('button', { type: 'button', 'aria-disabled': off ? 'true' : null, onclick: off ? null : onclick, ...attributes }, label);

export const field = (label, control, hint) => h('label.field', {}, h('span', {}, label), control, hint && h('small', {}, hint));

// form calls submit with its values, and the value of the button that was pressed.
export const form = (attributes, submit, ...content) => h('form', {
  ...attributes,
  onsubmit: event => {
    event.preventDefault();
    submit(Object.fromEntries(new FormData(event.target)), event.submitter?.value);
  },
}, content);

// table takes rows of cells, each with a key. A heading that starts with # is of a column of figures.
export function table(label, headings, rows) {
  const align = i => (headings[i].startsWith('#') ? 'figure' : null);
  return h('div.scroll', { tabindex: 0, role: 'group', 'aria-label': label }, h('table', {},
    h('thead', {}, h('tr', {}, headings.map((text, i) => h('th', { scope: 'col', class: align(i) }, text.replace('#', ''))))),
    h('tbody', {}, rows.map(({ key, cells }) => h('tr', { 'data-key': key }, cells.map((cell, i) => h('td', { class: align(i) }, cell)))))));
}

export const facts = pairs =>
  h('dl.facts', {}, pairs.filter(pair => pair && pair[1]).map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]));

export const gauge = (used, all, label) =>
  h('progress.gauge', { value: used, max: Math.max(all, 1), class: used >= all && all > 0 ? 'full' : null, 'aria-label': label });

export const figures = items => h('dl.figures', {}, items.map(([name, value, tone]) =>
  h('div', { class: tone || null }, h('dt', {}, name), h('dd', {}, tone && mark(tone), value))));
