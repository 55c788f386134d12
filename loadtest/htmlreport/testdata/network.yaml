# </pre><img src=//127.0.0.1:1/comment>
# Too few trunks and positions, a day with a peak, and text that would be markup wherever the format allows any.
version: 1
name: &hostile "</title></text><script>x()</script><img src=//127.0.0.1:1/a> &amp; \"'"
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - {id: abc, name: "<b>ABC</b>", mpcs: [mpc1], mlp: {client_id: ali, password: hunter2}}
switches:
  - {id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}
psaps:
  - {id: city, positions: 6, answer_time: {exponential: 4s}, transfers: [{fixed: &long "Greater Wolverhampton and West Midlands Fire and Rescue Control", share: 10%, after: 20s}]}
  - {id: *long, positions: 3}
esns: [{esn: 47, psap: city}]
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: "</svg><img src=x>", lat: 43.77, lon: -79.41}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 4, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 3, default_esn: 47}
  - {id: t1-t2, from: t1, to: t2, trunks: 12}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-city, from: t1, to: city, trunks: 14}
  - {id: t2-city, from: t2, to: city, trunks: 14}
  - {id: t1-fire, from: t1, to: *long, trunks: 5}
  - {id: t2-fire, from: t2, to: *long, trunks: 5}
callers: {patience: {exponential: 90s}, redial: {share: 85%, after: 10s}}
traffic:
  - {switch: msc1, calls_per_hour: 60, talk: {exponential: 120s}, profile: [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 2, 2, 1, 1, 1]}
expect:
  - lost < 0.1
