# The Ontario wireless E9-1-1 trial of June 2001 to February 2002, along Yonge Street from North York into York Region.
# From the trial report: the carriers and their ESRD blocks, ESNs 28 and 47, the PSAPs, the call volumes
# (Appendix 5), ISUP to the tandems, and the callback number reaching the PSAP by way of the ALI.
# Everything marked "assumed" is not in the report.
# The trial's nine months: e911twin run ontario.yaml --duration 273d
version: 1
name: ontario
profile: bell

tandems:
  - {id: t1, mate: t2}
  - {id: t2, mate: t1}
ali_hosts: [{id: ali1}, {id: ali2}]

# Assumed: the ids and company codes. The trial was Phase I; two carriers have the MPCs of the later BID-0028 here.
carriers:
  - id: microcell
    name: MICROCELL
    company_code: MC
    lsp_id: MCW
    esrd_blocks: [{from: 416-511-0000, to: 416-511-0199}, {from: 905-511-0000, to: 905-511-0199}]
  - id: bell
    name: BELL MOBILITY
    company_code: BM
    lsp_id: BMW
    esrd_blocks: [{from: 416-511-3000, to: 416-511-3299}, {from: 905-511-3000, to: 905-511-3299}]
    mpcs: [bell-mpc1, bell-mpc2]
  - id: rogers
    name: ROGERS WIRELESS
    company_code: RW
    lsp_id: RWW
    esrd_blocks: [{from: 416-511-5000, to: 416-511-5199}, {from: 905-511-5000, to: 905-511-5199}]
    mpcs: [rogers-mpc1, rogers-mpc2]
  - id: telus-pcs
    name: TELUS PCS
    company_code: TP
    lsp_id: TPW
    esrd_blocks: [{from: 416-511-7000, to: 416-511-7199}, {from: 905-511-7000, to: 905-511-7199}]
  - id: telus-esmr
    name: TELUS ESMR
    company_code: TE
    lsp_id: TEW
    esrd_blocks: [{from: 416-511-9000, to: 416-511-9199}, {from: 905-511-9000, to: 905-511-9199}]

# Two carriers had trunks to both tandems, and two overflowed to their old line-side trunks. Assumed: which did which.
switches:
  - {id: microcell-msc, carrier: microcell, routes: [microcell-t1, microcell-line]}
  - {id: bell-msc, carrier: bell, routes: [bell-t1, bell-t2]}
  - {id: rogers-msc, carrier: rogers, routes: [rogers-t1, rogers-t2]}
  - {id: telus-pcs-msc, carrier: telus-pcs, routes: [telus-pcs-t1, telus-pcs-line]}
  - {id: telus-esmr-msc, carrier: telus-esmr, routes: [telus-esmr-t1, telus-esmr-line]}

# Toronto used fixed transfers. York's calls were answered by Bell's neutral bureau and sent on by ESN.
# Assumed: positions for the trial's calls alone, times, and the shares transferred.
psaps:
  - id: toronto
    name: TORONTO POLICE
    positions: 6
    answer_time: {exponential: 4s}
    alternate: bell-neutral
    rebid: {share: 25%, after: 20s}
    transfers:
      - {fixed: toronto-ambulance, share: 15%, after: 20s, conference: 10s}
      - {fixed: toronto-fire, share: 5%, after: 20s, conference: 10s}
  - {id: toronto-fire, name: TORONTO FIRE, positions: 3, answer_time: 3s}
  - {id: toronto-ambulance, name: TORONTO AMBULANCE, positions: 4, answer_time: 3s}
  - id: bell-neutral
    name: BELL NEUTRAL ANSWER
    positions: 4
    answer_time: {exponential: 4s}
    alternate: york-police
    transfers:
      - {selective: police, share: 80%, after: 10s, conference: 5s}
      - {selective: ambulance, share: 15%, after: 10s, conference: 5s}
      - {selective: fire, share: 5%, after: 10s, conference: 5s}
  - {id: york-police, name: YORK REGION POLICE, positions: 4, answer_time: 3s}
  - {id: vaughan-fire, name: VAUGHAN FIRE, positions: 2, answer_time: 3s}
  - {id: georgian-ambulance, name: GEORGIAN AMBULANCE, positions: 3, answer_time: 3s}

esns:
  - {esn: 47, psap: toronto, police: toronto, fire: toronto-fire, ambulance: toronto-ambulance, npa: 416, municipality: TORONTO, municipality_code: ZZY}
  - {esn: 28, psap: bell-neutral, police: york-police, fire: vaughan-fire, ambulance: georgian-ambulance, npa: 905, municipality: YORK REGION, municipality_code: ZZX}

# Assumed: the sites. The weights are the trial's 44,095 calls to Toronto and 9,152 to York.
sectors:
  - {esrd: 416-511-0001, switch: microcell-msc, esn: 47, class: CEL, address: 4800 YONGE ST, lat: 43.7617, lon: -79.411, azimuth: 30, weight: 44095}
  - {esrd: 416-511-0002, switch: microcell-msc, esn: 47, class: CEL, address: 1 FINCH AVE W, lat: 43.7797, lon: -79.4157, azimuth: 210, weight: 44095}
  - {esrd: 905-511-0001, switch: microcell-msc, esn: 28, class: CEL, address: 7700 YONGE ST, lat: 43.815, lon: -79.4245, azimuth: 0, weight: 9152}
  - {esrd: 905-511-0002, switch: microcell-msc, esn: 28, class: CEL, address: 13000 YONGE ST, lat: 43.943, lon: -79.455, azimuth: 180, weight: 9152}
  - {esrd: 416-511-3001, switch: bell-msc, esn: 47, class: WL2, address: 4800 YONGE ST, lat: 43.7617, lon: -79.411, azimuth: 30, weight: 44095}
  - {esrd: 416-511-3002, switch: bell-msc, esn: 47, class: WL2, address: 1 FINCH AVE W, lat: 43.7797, lon: -79.4157, azimuth: 210, weight: 44095}
  - {esrd: 905-511-3001, switch: bell-msc, esn: 28, class: WL2, address: 7700 YONGE ST, lat: 43.815, lon: -79.4245, azimuth: 0, weight: 9152}
  - {esrd: 905-511-3002, switch: bell-msc, esn: 28, class: WL2, address: 13000 YONGE ST, lat: 43.943, lon: -79.455, azimuth: 180, weight: 9152}
  - {esrd: 416-511-5001, switch: rogers-msc, esn: 47, class: WL2, address: 4800 YONGE ST, lat: 43.7617, lon: -79.411, azimuth: 30, weight: 44095}
  - {esrd: 416-511-5002, switch: rogers-msc, esn: 47, class: WL2, address: 1 FINCH AVE W, lat: 43.7797, lon: -79.4157, azimuth: 210, weight: 44095}
  - {esrd: 905-511-5001, switch: rogers-msc, esn: 28, class: WL2, address: 7700 YONGE ST, lat: 43.815, lon: -79.4245, azimuth: 0, weight: 9152}
  - {esrd: 905-511-5002, switch: rogers-msc, esn: 28, class: WL2, address: 13000 YONGE ST, lat: 43.943, lon: -79.455, azimuth: 180, weight: 9152}
  - {esrd: 416-511-7001, switch: telus-pcs-msc, esn: 47, class: CEL, address: 4800 YONGE ST, lat: 43.7617, lon: -79.411, azimuth: 30, weight: 44095}
  - {esrd: 416-511-7002, switch: telus-pcs-msc, esn: 47, class: CEL, address: 1 FINCH AVE W, lat: 43.7797, lon: -79.4157, azimuth: 210, weight: 44095}
  - {esrd: 905-511-7001, switch: telus-pcs-msc, esn: 28, class: CEL, address: 7700 YONGE ST, lat: 43.815, lon: -79.4245, azimuth: 0, weight: 9152}
  - {esrd: 905-511-7002, switch: telus-pcs-msc, esn: 28, class: CEL, address: 13000 YONGE ST, lat: 43.943, lon: -79.455, azimuth: 180, weight: 9152}
  - {esrd: 416-511-9001, switch: telus-esmr-msc, esn: 47, class: CEL, address: 4800 YONGE ST, lat: 43.7617, lon: -79.411, azimuth: 30, weight: 44095}
  - {esrd: 416-511-9002, switch: telus-esmr-msc, esn: 47, class: CEL, address: 1 FINCH AVE W, lat: 43.7797, lon: -79.4157, azimuth: 210, weight: 44095}
  - {esrd: 905-511-9001, switch: telus-esmr-msc, esn: 28, class: CEL, address: 7700 YONGE ST, lat: 43.815, lon: -79.4245, azimuth: 0, weight: 9152}
  - {esrd: 905-511-9002, switch: telus-esmr-msc, esn: 28, class: CEL, address: 13000 YONGE ST, lat: 43.943, lon: -79.455, azimuth: 180, weight: 9152}

# Assumed: the sizes. The report says only that there were more trunks than the traffic needed.
trunk_groups:
  - {id: microcell-t1, from: microcell-msc, to: t1, trunks: 6, default_esn: 47}
  - {id: microcell-line, from: microcell-msc, to: t2, trunks: 4, default_esn: 47, signalling: LINE}
  - {id: bell-t1, from: bell-msc, to: t1, trunks: 6, default_esn: 47}
  - {id: bell-t2, from: bell-msc, to: t2, trunks: 6, default_esn: 47}
  - {id: rogers-t1, from: rogers-msc, to: t1, trunks: 6, default_esn: 47}
  - {id: rogers-t2, from: rogers-msc, to: t2, trunks: 6, default_esn: 47}
  - {id: telus-pcs-t1, from: telus-pcs-msc, to: t1, trunks: 6, default_esn: 47}
  - {id: telus-pcs-line, from: telus-pcs-msc, to: t2, trunks: 4, default_esn: 47, signalling: LINE}
  - {id: telus-esmr-t1, from: telus-esmr-msc, to: t1, trunks: 6, default_esn: 47}
  - {id: telus-esmr-line, from: telus-esmr-msc, to: t2, trunks: 4, default_esn: 47, signalling: LINE}
  - {id: t1-t2, from: t1, to: t2, trunks: 8}
  - {id: t2-t1, from: t2, to: t1, trunks: 8}
  - {id: t1-toronto, from: t1, to: toronto, trunks: 8, signalling: MF8}
  - {id: t2-toronto, from: t2, to: toronto, trunks: 8, signalling: MF8}
  - {id: t1-toronto-fire, from: t1, to: toronto-fire, trunks: 4, signalling: MF8}
  - {id: t2-toronto-fire, from: t2, to: toronto-fire, trunks: 4, signalling: MF8}
  - {id: t1-toronto-ambulance, from: t1, to: toronto-ambulance, trunks: 4, signalling: MF8}
  - {id: t2-toronto-ambulance, from: t2, to: toronto-ambulance, trunks: 4, signalling: MF8}
  - {id: t1-bell-neutral, from: t1, to: bell-neutral, trunks: 5, signalling: MF8}
  - {id: t2-bell-neutral, from: t2, to: bell-neutral, trunks: 5, signalling: MF8}
  - {id: t1-york-police, from: t1, to: york-police, trunks: 5, signalling: MF8}
  - {id: t2-york-police, from: t2, to: york-police, trunks: 5, signalling: MF8}
  - {id: t1-vaughan-fire, from: t1, to: vaughan-fire, trunks: 3, signalling: MF8}
  - {id: t2-vaughan-fire, from: t2, to: vaughan-fire, trunks: 3, signalling: MF8}
  - {id: t1-georgian-ambulance, from: t1, to: georgian-ambulance, trunks: 3, signalling: MF8}
  - {id: t2-georgian-ambulance, from: t2, to: georgian-ambulance, trunks: 3, signalling: MF8}

# Assumed, but for the redials, which follow NENA's staffing guide.
callers:
  redial: {share: 85%, after: 10s}
  patience: {exponential: 90s}
  unsubscribed: 3%
  moving: 40%

# 53,247 calls in 273 days is 8.127 an hour. Assumed: the carriers' shares, the hours of the day, and the
# talk time, whose mean is Vermont's for 2017.
traffic:
  - switch: microcell-msc
    calls_per_hour: 0.8127
    talk: &talk {lognormal: {mean: 125s, sd: 110s}}
    profile: &day [0.6, 0.5, 0.4, 0.3, 0.25, 0.3, 0.5, 0.85, 1.1, 1.05, 1.05, 1.1, 1.2, 1.25, 1.3, 1.5, 1.65, 1.75, 1.65, 1.45, 1.25, 1.15, 1, 0.85]
  - {switch: bell-msc, calls_per_hour: 2.8444, talk: *talk, profile: *day}
  - {switch: rogers-msc, calls_per_hour: 2.6819, talk: *talk, profile: *day}
  - {switch: telus-pcs-msc, calls_per_hour: 1.1378, talk: *talk, profile: *day}
  - {switch: telus-esmr-msc, calls_per_hour: 0.6501, talk: *talk, profile: *day}

expect:
  - grade_of_service
