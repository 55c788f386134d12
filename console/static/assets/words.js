export const count = n => Math.round(n).toLocaleString('en-US');
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;
export const timeOfDay = instant => new Date(instant).toLocaleTimeString('en-GB');
export const dateAndTime = instant => new Date(instant).toLocaleString('sv-SE').slice(0, 16);
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = text => capital(text).replace(/([^.?!])$/, '$1.');
export const spaced = word => word.replaceAll('_', ' ').replace(/\b(esrd|psap|mpc|ali|esn|ecrf)\b/g, name => name.toUpperCase());

export function span(seconds) {
  const whole = Math.floor(seconds);
  const two = n => String(n).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return `${minutes >= 60 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}` : minutes}:${two(whole % 60)}`;
}

export const roles = { msc: 'Switch', tandem: 'Tandem', psap: 'PSAP', ali: 'ALI host', mpc: 'MPC', datasystem: 'Data system', ecrf: 'ECRF', lis: 'Location server' };

export const displays = {
  phase1: 'Phase I', phase2: 'Phase II', location_error: 'No position', no_record: 'No record', no_ali: 'No ALI', carrier_only: 'Carrier only',
};
