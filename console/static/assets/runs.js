import { api, find, get, query } from './api.js';
import { h } from './dom.js';
import { badge, banner, button, empty, field, form, mark, panel, table } from './parts.js';
import { act, go, store } from './store.js';
import { count, dateAndTime, plural, sentence } from './words.js';

export const title = 'Runs';

const kinds = { run: 'Run', size: 'Sizing', live: 'Live run' };
const statuses = { running: ['busy', 'Running'], finished: ['idle', 'Finished'], stopped: ['warn', 'Stopped'], failed: ['bad', 'Failed'], unfinished: ['warn', 'No result'] };

let opened = null;
let refused = null;

export async function load(subject) {
  const { runs } = await get('runs');
  const id = subject ?? runs[0]?.id;
  // A run that has ended never changes, and may be large.
  if (opened?.id !== id || opened?.status === 'running' || opened?.status === 'unfinished') opened = id && await find(`runs/${encodeURIComponent(id)}`);
  return { runs, run: opened };
}

const start = ({ file, length, seed }, kind) => act('run', async () => {
  refused = null;
  const figure = length.replace(/[\s,]|calls?/g, '');
  const settings = query({ kind, seed, name: file.name, [/^\d+$/.test(figure) ? 'calls' : 'duration']: figure });
  try {
    go(`runs/${(await api('POST', `runs?${settings}`, file.name ? file : undefined)).id}`);
  } catch (error) {
    if (!error.body?.problems) throw error;
    refused = error.body;
  }
});

const problems = (label, list) => table(label, ['#Line', label], list.map(problem => ({ cells: [problem.line || '', problem.message] })));

export function view({ runs, run }, subject) {
  const dismiss = () => { refused = null; store.draw(); };
  return h('div.split.left', {},
    h('div.stack.side', {},
      panel('order', 'Simulate a scenario', null, form({ class: 'stack body' }, start,
        field('Scenario file', h('input', { id: 'scenario-file', name: 'file', type: 'file', accept: '.yaml,.yml' }), `With none, it is ${store.network.scenario}, the one that is up.`),
        h('div.inline', {},
          field('Length', h('input', { id: 'length', name: 'length', placeholder: '100000 calls, or 30d', pattern: '[0-9][0-9a-z., ]*', title: 'A number of calls, or a time such as 90m or 30d' })),
          field('Seed', h('input', { name: 'seed', type: 'number', min: 0, value: 1 }))),
        h('div.buttons', {}, h('button.primary', { id: 'start-run', value: 'run' }, 'Run'), h('button', { id: 'start-size', value: 'size' }, 'Size its trunks'),
          h('button', { type: 'reset' }, 'Clear')))),
      panel('past', 'Past runs', null, runs.length ? h('ul.choices.scroll', {}, runs.map(each => entry(each, run))) : empty('None yet.'))),
    h('div.stack', {},
      refused && panel('refused', 'The scenario was not run', button('Dismiss', dismiss, { class: 'small' }),
        h('div.body', {}, banner('bad', `${refused.error}.`)), problems('Error', refused.problems)),
      run ? details(run) : panel('result', 'Result', null, empty(subject ? `There is no run ${subject}.`
        : 'A run measures the grade of service in the simulator. A sizing finds the fewest trunks that meet it. Neither touches the live network.'))));
}

function entry(run, chosen) {
  const [tone, status] = statuses[run.status];
  return h('li', { 'data-key': run.id }, h('a', { href: `#/runs/${encodeURIComponent(run.id)}`, 'aria-current': run.id === chosen?.id ? 'true' : null },
    h('span', {}, h('b', {}, kinds[run.kind]), ` ${run.scenario}`), h('time', {}, dateAndTime(run.started)), h('small', {}, mark(tone), status)));
}

function details(run) {
  const path = `runs/${encodeURIComponent(run.id)}`;
  const going = run.status === 'running';
  return panel('result', `${kinds[run.kind]} of ${run.scenario}`, [
    badge(...statuses[run.status]),
    going && button('Stop', () => act('stop', () => api('POST', `${path}/stop`)), { id: 'stop-run', class: 'small' }),
    run.report && h('a', { href: `api/${path}/report`, target: '_blank' }, 'Open in a tab'),
    run.report && h('a.button.small', { href: `api/${path}/report`, download: `${run.kind}-${run.id}.html` }, 'Download the report'),
    run.result && h('a.button.small', { href: `api/${path}`, download: `${run.kind}-${run.id}.json` }, 'JSON'),
  ],
  going && h('div.body.stack', {}, h('progress.wide', { value: run.most ? run.done : null, max: run.most || null, 'aria-label': 'Progress' }),
    h('p.muted', {}, run.most ? `${count(run.done)} calls simulated, of at most about ${count(run.most)}.` : 'Starting.')),
  run.error && h('div.body', {}, banner('bad', sentence(run.error))),
  run.status === 'stopped' && run.result && h('div.body', {}, banner('warn', 'It was stopped early. These are the results so far.')),
  run.status === 'unfinished' && empty('It is going on elsewhere, or was cut short.'),
  run.verdict && !run.report && h('p.body.verdict', {}, run.verdict),
  run.warnings && h('details.body', {}, h('summary', {}, plural(run.warnings.length, 'warning'), ' about the scenario'), problems('Warning', run.warnings)),
  run.report ? h('iframe.report', { 'data-key': run.id, src: `api/${path}/report`, title: 'The report' }) : run.text && h('pre.text', { tabindex: 0 }, run.text));
}
