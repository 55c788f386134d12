import { api, get, query } from './api.js';
import { h } from './dom.js';
import { badge, banner, empty, facts, field, form, panel, table } from './parts.js';
import { act, announce, isUnderWay } from './store.js';
import { capital, count, dateAndTime, plural, sentence } from './words.js';

export const title = 'Records';

let result = null;
let standing = null;

export const load = () => get('records/returns');

const upload = ({ file }, intent) => act('upload', async () => {
  result = null;
  const check = intent === 'check';
  const answer = await api('POST', `records/files?${query({ name: file.name, check })}`, file).catch(error => {
    if (error.status === 422) return error.body;
    throw error;
  });
  result = { ...answer, check };
  announce(result.summary);
  if (standing) standing = await get(`records/numbers/${standing.number}`);
});

const lookUp = ({ number }) => act('look up', async () => {
  standing = null;
  standing = await get(`records/numbers/${encodeURIComponent(number.trim())}`);
});

const download = (file, attributes) => h('a', { href: `api/records/returns/${file.id}`, download: file.name, ...attributes }, attributes ? `Download ${file.name}` : file.name);

export function view({ returns }) {
  const busy = isUnderWay('upload');
  return h('div.split', {},
    h('div.stack', {},
      panel('upload', 'Upload a record file', null, form({ class: 'body inline' }, upload,
        field('File', h('input', { id: 'record-file', name: 'file', type: 'file', required: true })),
        h('button.primary', { id: 'load-file', value: 'load' }, 'Load'), h('button', { id: 'check-file', value: 'check' }, 'Check only'), busy && badge('busy', 'Reading')),
      h('p.body.muted', {}, 'A Canadian or BellSouth SOIR file, under the name that the carrier gave it. What posts goes to the live tandems and ALI hosts.')),
      result && outcome(),
      panel('returns', 'Return files', null, returns.length
        ? table('Return files', ['File', 'Carrier', 'Made', '#Bytes'], returns.map(file => ({ key: file.id, cells: [download(file), file.carrier, dateAndTime(file.made), count(file.size)] })))
        : empty('None yet. Each file that is loaded gets one.'))),
    h('div.side', {}, panel('lookup', 'Look up an ESRD', null, form({ class: 'body inline' }, lookUp,
      field('ESRD or telephone number', h('input', { id: 'number', name: 'number', required: true, inputmode: 'tel', placeholder: '416-511-0001' })),
      h('button', { id: 'look-up' }, 'Look up')), standing && found())));
}

function place({ line, first_column: first, last_column: last }) {
  return [line ? `Line ${count(line)}` : 'Whole file', first && h('small', {}, last > first ? `columns ${first}–${last}` : `column ${first}`)];
}

function outcome() {
  const { accepted, check, applied, rejected, waiting, released, faults, warnings } = result;
  const verb = check ? 'would be' : 'was';
  const counts = [`${plural(applied, 'record')} applied`, `${count(rejected)} rejected`, waiting && `${count(waiting)} waiting`, released && `${count(released)} released from earlier files`];
  const row = (tone, word) => fault => ({
    cells: [
      place(fault), [fault.field, fault.found && h('small', {}, h('code', {}, fault.found))],
      [h('span', {}, sentence(fault.problem)), fault.fix && h('small', {}, sentence(fault.fix))], badge(tone, fault.code ? `Code ${fault.code}` : word),
    ],
  });
  const rows = [...faults.map(row('bad', 'Error')), ...warnings.map(row('warn', 'Warning'))];
  return panel('outcome', result.file, result.returns.map(file => download(file, { class: 'button small' })),
    h('div.body', {}, accepted
      ? banner(rejected || waiting ? 'warn' : 'good', h('strong', {}, `The file ${verb} accepted: `), `${counts.filter(Boolean).join(', ')}.`, check && ' Nothing was changed.')
      : banner('bad', h('strong', {}, `The file ${verb} refused: `), `${[result.status, result.feedback].join(' ').trim()}. No record was changed.`)),
    rows.length > 0 && table('Errors and warnings', ['Where', 'Field', 'What is wrong, and how to mend it', 'Kind'], rows),
    result.omitted > 0 && empty(`And ${count(result.omitted)} more, which the return file has.`));
}

function found() {
  const { number, record, sector, held } = standing;
  return h('div.body.stack', { id: 'standing', role: 'status' },
    !record && banner('warn', h('strong', {}, `${number} has no record. `), 'A call from it is default routed, and shows no address.'),
    record && sector && record.esn !== sector.esn && banner('warn', `The record has ESN ${record.esn}, but the sector lies in ESN ${sector.esn}.`),
    facts([
      record && ['Number', h('b', {}, number)], ['Address', record?.address], ['Municipality', record?.municipality], ['Class', record?.class], ['Carrier', record?.carrier],
      ['Routes to', record && `${record.psap}, ESN ${record.esn}`],
      ...['police', 'fire', 'ambulance'].map(agency => [capital(agency), record?.agencies[agency]]),
      ['In use', sector ? `On ${sector.switch}` : 'No sector of the scenario has it'],
    ]),
    held.map(each => banner('warn', `A record from ${each.carrier} has not posted. Code ${each.code}: ${each.meaning}.`)));
}
