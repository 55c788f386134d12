import { api, get, Refusal } from './api.js';
import { h, patch } from './dom.js';
import { badge, banner, button, field, form, panel } from './parts.js';
import { act, announce, store } from './store.js';
import { span } from './words.js';
import * as network from './network.js';
import * as calls from './calls.js';
import * as position from './position.js';
import * as records from './records.js';
import * as cutover from './cutover.js';
import * as runs from './runs.js';

// A page has a title and a view, and may load data before it is drawn and measure itself after.
const pages = { network, calls, position, records, cutover, runs };
const pollMs = 500;

let failure = null;
let shown = {};
let asked = 0;
let answered = 0;

function route() {
  const [, name, subject] = location.hash.split('/');
  // Unlike decodeURIComponent, this takes a link that was cut short.
  return { name: Object.hasOwn(pages, name) ? name : 'network', subject: new URLSearchParams(`s=${subject ?? ''}`).get('s') || null };
}

async function refresh() {
  const turn = ++asked;
  const { name, subject } = route();
  try {
    const [topology, state, data] = await Promise.all([store.network && !failure ? store.network : get('network'), get('state'), pages[name].load?.(subject)]);
    if (turn < answered) return;
    // After a break, it may be another network that answers.
    if (failure && store.network && JSON.stringify(topology) !== JSON.stringify(store.network)) location.reload();
    tellNews(state);
    Object.assign(store, { network: topology, state });
    [failure, shown, answered] = [null, { name, subject, data }, turn];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failure = error;
  }
  draw();
}

function tellNews(state) {
  const [latest] = state.events;
  if (store.state && state.ringing > store.state.ringing) announce('A call is ringing at the call taker’s position.');
  else if (store.state && latest && latest.text !== store.state.events[0]?.text) announce(latest.text);
}

function status() {
  const { state } = store;
  if (failure || !state) return badge(failure ? 'bad' : 'idle', failure?.status === 401 ? 'Locked' : failure ? 'No connection' : 'Connecting');
  if (state.status !== 'up') return badge('warn', state.status === 'away' ? 'Network in use' : 'Starting');
  const faults = state.faults.filter(fault => fault.starts_in_s === 0).length;
  return [
    h('span.clock', { title: 'Model time since the network came up' }, span(state.now_s), state.speed !== 1 && ` at ${state.speed}×`),
    faults ? badge('bad', faults === 1 ? '1 fault' : `${faults} faults`) : badge('good', 'No faults'),
  ];
}

function masthead() {
  const link = ([name, page]) => h('a', { href: `#/${name}`, 'aria-current': name === route().name ? 'page' : null },
    page.title, name === 'position' && store.state?.ringing > 0 && h('span.ringing', {}, `${store.state.ringing} ringing`));
  return h('header.masthead', {},
    button('Skip to the page', () => document.querySelector('main').focus(), { class: 'skip' }),
    h('div.brand', {}, h('img', { src: 'assets/icon.svg', alt: '', width: 22, height: 22 }), h('strong', {}, 'e911twin'), h('span', {}, store.network?.scenario)),
    h('nav', { 'aria-label': 'Pages' }, Object.entries(pages).map(link)),
    h('div.status', {}, status()));
}

function notices() {
  const { state } = store;
  return h('div.notices', {},
    failure && failure.status !== 401 && banner('bad', h('strong', {}, failure.status ? `${failure.message}. ` : 'The console does not answer. '),
      'What you see is out of date. This page keeps trying.'),
    state?.status === 'away' && shown.name !== 'cutover' && banner('warn', h('strong', {}, 'A measured run or a cutover has the network. '),
      'It comes back, with no calls or faults, when that ends. Records and simulations still work.'),
    state?.troubles.length > 0 && banner('warn', h('strong', {}, 'The twin’s own machinery has had trouble, '),
      `which is no fault of the modelled network: ${state.troubles.join('; ')}.`));
}

function signIn() {
  const submit = ({ token }) => act('login', () => api('POST', 'login', undefined, { Authorization: `Bearer ${token.trim()}` }).catch(error => {
    throw error.status === 401 ? new Error('that is not this console’s token') : error;
  }));
  return h('div.narrow', {}, panel('login', 'This console needs its token', null, form({ class: 'stack body' }, submit,
    field('Token', h('input', { name: 'token', type: 'password', required: true, autofocus: true, autocomplete: 'current-password' }), 'Ask whoever started e911twin up.'),
    h('button.primary', {}, 'Open the console'))));
}

function draw() {
  const page = failure?.status === 401 ? null : pages[shown.name];
  const dismiss = () => { store.complaint = null; draw(); };
  patch(document.getElementById('app'), [
    masthead(),
    notices(),
    h('main', { tabindex: -1, 'data-key': page ? shown.name : 'none', class: failure && page ? 'stale' : null },
      page && h('h1.unseen', {}, page.title), page?.view(shown.data, shown.subject), failure?.status === 401 && signIn()),
    h('div.complaint', {}, store.complaint && [banner('bad', store.complaint), button('Dismiss', dismiss, { class: 'small' })]),
  ]);
  page?.measure?.();
  document.title = [store.state?.ringing > 0 && 'Ringing', page?.title, store.network?.scenario, 'e911twin'].filter(Boolean).join(' · ');
}

async function poll() {
  try {
    if (failure?.status !== 401) await refresh();
  } finally {
    setTimeout(poll, document.hidden ? 6 * pollMs : pollMs);
  }
}

Object.assign(store, { draw, refresh });
addEventListener('hashchange', () => { store.complaint = null; refresh(); });
addEventListener('resize', draw);
addEventListener('keydown', event => {
  if (event.key === 'Escape' && store.complaint) {
    store.complaint = null;
    draw();
  } else if (!event.ctrlKey && !event.metaKey && !event.altKey) {
    pages[shown.name]?.key?.(event);
  }
});
draw();
poll();
