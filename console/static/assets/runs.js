import { api, find, get, query } from './api.js';
import { h } from './dom.js';
import { badge, banner, button, empty, field, form, mark, panel, table } from './parts.js';
import { act, go, store } from './store.js';
import { count, dateAndTime, plural, sentence } from './words.js';

export const title = 'Runs';

const kinds = { run: 'Run', size: 'Sizing', live: 'Live run', drill: 'Drill' };
const statuses = { running: ['busy', 'Running'], finished: ['idle', 'Finished'], stopped: ['warn', 'Stopped'], failed: ['bad', 'Failed'], unfinished: ['warn', 'No result'] };
const statusOf = (run) => (run.invalid ? ['bad', 'Invalid'] : statuses[run.status]);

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

const sizeSpreadsheets = ({ inventory, usage, growth, years, ...settings }) => act('run', async () => {
  refused = null;
  const files = new FormData();
  files.append('inventory', inventory);
  files.append('usage', usage);
  const forecast = growth ? { growth: `${growth}%`, years } : {};
  try {
    go(`runs/${(await api('POST', `runs?${query({ kind: 'size', ...forecast, ...settings })}`, files)).id}`);
  } catch (error) {
    if (error.status !== 422) throw error;
    refused = error.body;
  }
});

const spreadsheet = name => h('input', { id: `${name}-file`, name, type: 'file', required: true, accept: '.csv,.tsv,.txt,.xlsx,.gz' });
const amount = (name, attributes) => h('input', { id: name, name, type: 'number', min: 0, step: 'any', ...attributes });
const choice = (name, words) => h('select', { id: name, name },
  Object.entries(words).map(([value, label]) => h('option', { value }, label)));

const spreadsheetsPanel = () => panel('sheets', 'Size from your spreadsheets', null, form({ class: 'stack body' }, sizeSpreadsheets,
  field('Trunk inventory', spreadsheet('inventory'), "Each group's number, its two ends and its trunks."),
  field('Usage report', spreadsheet('usage'), 'Peg count, overflow, and CCS or erlangs.'),
  h('div.inline', {},
    field('Growth, % a year', amount('growth', { placeholder: 'none' })),
    field('Years', amount('years', { min: 1, step: 1, value: 3 }))),
  h('details', { id: 'more-settings' }, h('summary', {}, 'Target, prices and formats'), h('div.stack', {},
    field('Grade of service', h('input', { name: 'gos', placeholder: 'P.001' })),
    field('Hold it', choice('end_to_end', { '': 'on each group', true: 'end to end' })),
    field('Price of a trunk', amount('trunk_price')),
    field('Price of a DS1', amount('ds1_price')),
    field('Date order', choice('date_order', { '': 'as the file shows', mdy: 'month first', dmy: 'day first', ymd: 'year first' })),
    field('Unit of usage', choice('duration_unit', { '': 'as the file shows', ccs: 'CCS', erlangs: 'erlangs', min: 'minutes', s: 'seconds' })),
    field('Decimal mark', choice('decimal_mark', { '': 'as the file shows', point: 'point', comma: 'comma' })),
    field('Time zone', h('input', { name: 'timezone', placeholder: 'America/Toronto' })))),
  h('div.buttons', {}, h('button.primary', { id: 'size-sheets' }, 'Make the order'), h('button', { type: 'reset' }, 'Clear'))));

const problems = (label, list) => table(label, ['#Line', label], list.map(problem => ({ cells: [problem.line || '', problem.message] })));

export function view({ runs, run }, subject) {
  const dismiss = () => { refused = null; store.draw(); };
  return h('div.split.left', {},
    h('div.stack.side', {},
      spreadsheetsPanel(),
      panel('order', 'Simulate a scenario', null, form({ class: 'stack body' }, start,
        field('Scenario file', h('input', { id: 'scenario-file', name: 'file', type: 'file', accept: '.yaml,.yml' }), `With none, it is ${store.network.scenario}, the one that is up.`),
        h('div.inline', {},
          field('Length', h('input', { id: 'length', name: 'length', placeholder: '100000 calls, or 30d', pattern: '[0-9][0-9a-z., ]*', title: 'A number of calls, or a time such as 90m or 30d' })),
          field('Seed', h('input', { name: 'seed', type: 'number', min: 0, value: 1 }))),
        h('div.buttons', {}, h('button.primary', { id: 'start-run', value: 'run' }, 'Run'), h('button', { id: 'start-size', value: 'size' }, 'Size its trunks'),
          h('button', { type: 'reset' }, 'Clear')))),
      panel('past', 'Past runs', null, runs.length ? h('ul.choices.scroll', {}, runs.map(each => entry(each, run))) : empty('None yet.'))),
    h('div.stack', {},
      refused && panel('refused', refused.problems ? 'The scenario was not run' : 'The spreadsheets were not sized', button('Dismiss', dismiss, { class: 'small' }),
        h('div.body', {}, banner('bad', `${refused.error}.`)), refused.problems && problems('Error', refused.problems)),
      run ? details(run) : panel('result', 'Result', null, empty(subject ? `There is no run ${subject}.`
        : 'A run measures the grade of service in the simulator. A sizing finds the fewest trunks that meet it. Neither touches the live network.'))));
}

function entry(run, chosen) {
  const [tone, status] = statusOf(run);
  return h('li', { 'data-key': run.id }, h('a', { href: `#/runs/${encodeURIComponent(run.id)}`, 'aria-current': run.id === chosen?.id ? 'true' : null },
    h('span', {}, h('b', {}, kinds[run.kind]), ` ${run.scenario}`), h('time', {}, dateAndTime(run.started)), h('small', {}, mark(tone), status)));
}

function details(run) {
  const path = `runs/${encodeURIComponent(run.id)}`;
  const going = run.status === 'running';
  return panel('result', `${kinds[run.kind]} of ${run.scenario}`, [
    badge(...statusOf(run)),
    going && button('Stop', () => act('stop', () => api('POST', `${path}/stop`)), { id: 'stop-run', class: 'small' }),
    run.report && h('a', { href: `api/${path}/report`, target: '_blank' }, 'Open in a tab'),
    run.report && h('a.button.small', { href: `api/${path}/report`, download: `${run.kind}-${run.id}.html` }, 'Download the report'),
    run.repeat && h('a.button.small', { href: `api/${path}/scenario`, download: `drill-${run.id}.yaml` }, 'Save as a scenario'),
    run.result && h('a.button.small', { href: `api/${path}`, download: `${run.kind}-${run.id}.json` }, 'JSON'),
  ],
  going && h('div.body.stack', {}, h('progress.wide', { value: run.most ? run.done : null, max: run.most || null, 'aria-label': 'Progress' }),
    h('p.muted', {}, run.most ? `${count(run.done)} calls simulated, of at most about ${count(run.most)}.` : 'Starting.')),
  run.error && h('div.body', {}, banner('bad', sentence(run.error))),
  run.status === 'stopped' && run.result && h('div.body', {}, banner('warn', 'It was stopped early. These are the results so far.')),
  run.status === 'unfinished' && empty('It is going on elsewhere, or was cut short.'),
  run.verdict && !run.report && h('p.body.verdict', {}, run.verdict),
  run.warnings && h('details.body', {}, h('summary', {}, plural(run.warnings.length, 'warning'), ' about the input'), problems('Warning', run.warnings)),
  run.report ? h('iframe.report', { 'data-key': run.id, src: `api/${path}/report`, title: 'The report' }) : run.text && h('pre.text', { tabindex: 0 }, run.text));
}
