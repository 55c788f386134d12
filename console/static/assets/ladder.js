import { h, svg } from './dom.js';
import { store } from './store.js';
import { roles } from './words.js';

const laneWidth = 54;
const margin = 40;
const stepY = 14;

function arrow(from, to) {
  if (to === undefined) return svg('circle', { cx: from, cy: stepY, r: 4 });
  const back = to > from ? -8 : 8;
  return svg('path', { d: `M${from} ${stepY}H${to + back}m0 -3.5L${to} ${stepY}l${back} 3.5z` });
}

export function ladder({ call, lanes, steps }) {
  const roleOf = id => store.network.elements.find(element => element.id === id)?.role;
  const x = id => (id === undefined ? undefined : margin + laneWidth * lanes.indexOf(id));
  const width = 2 * margin + laneWidth * (lanes.length - 1);
  const shortened = id => (id.length > 15 ? `${id.slice(0, 7)}…${id.slice(-7)}` : id);
  // Names alternate between two rows, which lets lanes stand closer than their names are long.
  const heading = svg('svg', { width, height: 44 }, lanes.map((id, i) => [
    svg('text', { x: x(id), y: i % 2 ? 33 : 16 }, svg('title', {}, `${roles[roleOf(id)]} ${id}`), shortened(id)),
    svg('line', { x1: x(id), x2: x(id), y1: i % 2 ? 37 : 20, y2: 44 }),
  ]));
  const seen = new Map();
  const row = step => {
    const identity = `${step.at_s} ${step.from} ${step.to} ${step.text}`;
    seen.set(identity, (seen.get(identity) ?? 0) + 1);
    const onData = [step.from, step.to].some(id => ['ali', 'ecrf', 'lis'].includes(roleOf(id)));
    const words = [h('span.unseen', {}, step.to ? `${step.from} to ${step.to}: ` : `At ${step.from}: `), step.text];
    return h('li', { 'data-key': `${identity} ${seen.get(identity)}`, class: step.to ? (onData ? 'data' : 'signal') : 'note' },
      h('time', {}, step.at_s.toFixed(3)),
      svg('svg', { width, height: 28, 'aria-hidden': 'true' }, lanes.map(id => svg('line', { x1: x(id), x2: x(id), y1: 0, y2: '100%' })), arrow(x(step.from), x(step.to))),
      step.detail ? h('details', {}, h('summary', {}, words), h('pre', { tabindex: 0 }, step.detail)) : h('p', {}, words));
  };
  return h('div.ladder', { 'data-key': call }, h('div.lanes', { 'aria-hidden': 'true' }, h('time', {}, 'seconds'), heading), h('ol', {}, steps.map(row)));
}
