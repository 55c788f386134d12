import { find, get, query } from './api.js';
import { h, patch, svg } from './dom.js';
import { panel } from './parts.js';
import { isUp, store } from './store.js';
import { count, plural } from './words.js';

// The console draws the map for the width that it has, so that its lettering is the same size on any screen.
const [narrowest, widest, widthStep] = [240, 2000, 4];

let psap = '';
let drawing = null;
// view is the query that gave the drawing, and painted is the drawing that the page has.
let view = null;
let isFetching = false;
let painted = null;

export const loadCallers = () => (store.network?.areas ? find('map/callers') : null);

function dot(classes, { x, y }, hint) {
  const { left, top, scale, width, height } = drawing.frame;
  const [across, down] = [(x - left) * scale, (top - y) * scale];
  const inFrame = across >= 0 && across <= width && down >= 0 && down <= height;
  return inFrame && svg('path', { class: classes, d: `M${across.toFixed(1)} ${down.toFixed(1)}h0` }, hint && svg('title', {}, hint));
}

function ring(call) {
  const fate = !call.rang_at ? 'is being routed' : call.wrong ? `went to ${call.rang_at}, but the caller is in the area of ${call.area}` : `went to ${call.rang_at}`;
  const hint = `Call ${call.call} ${fate}`;
  const rim = dot(call.wrong ? 'geo-call geo-astray' : 'geo-call', call);
  return rim && svg('a', { href: `#/calls/${call.call}`, 'data-key': call.call, 'aria-label': hint, tabindex: -1 },
    svg('title', {}, hint), rim, dot('geo-core', call), call.wrong && dot('geo-wrong', call));
}

function tally({ in_progress: going, wrong }) {
  const { in_progress: all, affected } = store.state;
  const ended = affected.wrong_psap?.count ?? 0;
  const astray = going.filter(call => call.wrong).length;
  return [
    `${going.length < all ? `${count(going.length)} of ` : ''}${plural(all, 'call')} in progress on the map, ${count(astray)} sent to the wrong PSAP. `,
    wrong.length < ended ? `The dots are the latest ${count(wrong.length)} of ${count(ended)} wrong calls that have ended.` : `${plural(ended, 'wrong call')} ended.`,
  ];
}

export function areasPanel(callers) {
  if (!store.network.areas) return null;
  const psaps = store.network.elements.filter(element => element.role === 'psap' && element.placed_sectors > 0);
  const choice = psaps.length > 1 && h('select', { id: 'view', 'aria-label': 'What the map shows', onchange: event => { psap = event.target.value; store.draw(); } },
    h('option', { value: '' }, 'All sectors'), psaps.map(({ id }) => h('option', { value: id, selected: id === psap }, `Sectors of ${id}`)));
  const live = isUp() && callers;
  return panel('areas', 'Areas and callers', choice, h('div.body', {}, h('div', { id: 'ground' },
    drawing && svg('svg', { width: drawing.width, viewBox: `0 0 ${drawing.width} ${drawing.height}`, role: 'group', 'aria-label': 'A map of the areas, the sectors and the callers' },
      svg('g', { id: 'land', 'data-key': 'land', 'data-drawn-later': true }),
      svg('g', { id: 'wrong-callers', 'data-key': 'wrong' }, live && callers.wrong.map(call => dot('geo-wrong', call))),
      svg('g', { id: 'callers', 'data-key': 'callers' }, live && callers.in_progress.map(ring))))),
  live && h('p.body.muted', {}, tally(callers)));
}

const element = ({ class: classes, path, text, x = 0, y = 0, hint }) =>
  svg(path ? 'path' : 'text', path ? { class: classes, d: path } : { class: classes, x, y }, text, hint && svg('title', {}, hint));

// fetchDrawing runs one at a time, so that dragging a window's edge asks for few. The next poll follows up a failure.
async function fetchDrawing(wanted) {
  isFetching = true;
  const fetched = await get(`map?${wanted}`).catch(() => null);
  isFetching = false;
  if (!fetched) return;
  [drawing, view] = [fetched, wanted];
  store.draw();
}

// drawLand needs the panel's width. It paints the areas and sectors only when they change, since they may be large.
export function drawLand() {
  const ground = document.getElementById('ground');
  if (!ground) return;
  const width = Math.min(widest, Math.max(narrowest, widthStep * Math.floor(ground.clientWidth / widthStep)));
  const wanted = query({ width, psap }).toString();
  if (wanted !== view && !isFetching) fetchDrawing(wanted);
  const land = document.getElementById('land');
  if (land && (painted !== drawing || !land.firstChild)) {
    painted = drawing;
    patch(land, drawing.shapes.map(element));
  }
}
