// The store's format. docs/reference/store.md describes it for users.
#include <array>

#include "db/store.hpp"

namespace knudsen {
namespace {

// In a table without rowid the key's columns come first, or SQLite 3.40's integrity check cries wolf.
constexpr std::string_view format_1 = R"sql(
CREATE TABLE campaigns (
  id INTEGER PRIMARY KEY,
  created TEXT NOT NULL,
  plan TEXT NOT NULL,
  rig_path TEXT NOT NULL
);

CREATE TABLE runs (
  id INTEGER PRIMARY KEY,
  status TEXT NOT NULL CHECK (status IN ('running', 'complete', 'interrupted', 'aborted', 'failed')),
  reason TEXT NOT NULL,
  origin TEXT NOT NULL CHECK (origin IN ('acquired', 'imported', 'monitored')),
  simulated INTEGER NOT NULL,
  composition TEXT NOT NULL,
  surface TEXT NOT NULL,
  started TEXT NOT NULL,
  ended TEXT NOT NULL,
  r_hot REAL NOT NULL,
  r_cold REAL NOT NULL,
  area REAL NOT NULL,
  reference_geometry INTEGER NOT NULL,
  t_hot REAL,
  t_cold REAL,
  baseline_unknown INTEGER NOT NULL,
  campaign INTEGER REFERENCES campaigns,
  position INTEGER NOT NULL,
  repeat INTEGER NOT NULL,
  rig TEXT NOT NULL,
  plan TEXT NOT NULL,
  source_name TEXT NOT NULL,
  source_sha256 TEXT NOT NULL,
  version TEXT NOT NULL,
  samples INTEGER NOT NULL DEFAULT 0,
  reduction INTEGER
);
CREATE INDEX runs_running ON runs (id) WHERE status = 'running';
CREATE UNIQUE INDEX runs_by_campaign ON runs (campaign, position) WHERE campaign IS NOT NULL;

CREATE TABLE instruments (
  run INTEGER NOT NULL REFERENCES runs,
  name TEXT NOT NULL,
  identity TEXT NOT NULL,
  driver TEXT NOT NULL,
  PRIMARY KEY (run, name, identity)
) WITHOUT ROWID;

CREATE TABLE channels (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);

CREATE TABLE samples (
  run INTEGER NOT NULL,
  channel INTEGER NOT NULL,
  time REAL NOT NULL,
  value REAL NOT NULL,
  raw REAL,  -- NULL where it equals value
  PRIMARY KEY (run, channel, time)
) WITHOUT ROWID;

-- The lowest and highest sample of each minute, so that a long run is drawn without reading it all.
CREATE TABLE extremes (
  run INTEGER NOT NULL,
  channel INTEGER NOT NULL,
  minute INTEGER NOT NULL,
  low_time REAL NOT NULL,
  low REAL NOT NULL,
  high_time REAL NOT NULL,
  high REAL NOT NULL,
  PRIMARY KEY (run, channel, minute)
) WITHOUT ROWID;

CREATE TABLE windows (
  run INTEGER NOT NULL REFERENCES runs,
  kind TEXT NOT NULL CHECK (kind IN ('baseline', 'point')),
  number INTEGER NOT NULL,
  start REAL NOT NULL,
  stop REAL NOT NULL,
  target_pressure REAL NOT NULL,
  direction INTEGER NOT NULL,
  settled INTEGER NOT NULL,
  segment INTEGER NOT NULL,
  PRIMARY KEY (run, kind, number)
) WITHOUT ROWID;

CREATE TABLE events (
  id INTEGER PRIMARY KEY,
  run INTEGER REFERENCES runs,  -- NULL for bench work outside a run
  utc TEXT NOT NULL,
  time REAL NOT NULL,
  kind TEXT NOT NULL,
  message TEXT NOT NULL
);
CREATE INDEX events_by_run ON events (run);

CREATE TABLE notes (
  id INTEGER PRIMARY KEY,
  run INTEGER NOT NULL REFERENCES runs,
  utc TEXT NOT NULL,
  text TEXT NOT NULL
);

CREATE TABLE reductions (
  id INTEGER PRIMARY KEY,
  run INTEGER NOT NULL REFERENCES runs,
  utc TEXT NOT NULL,
  provisional INTEGER NOT NULL,
  points INTEGER NOT NULL,
  plain INTEGER NOT NULL  -- its points hold only p, q and the temperatures
);
CREATE INDEX reductions_by_run ON reductions (run);

CREATE TABLE points (
  reduction INTEGER NOT NULL REFERENCES reductions,
  number INTEGER NOT NULL,
  p REAL NOT NULL,
  q REAL NOT NULL,
  t_hot REAL NOT NULL,
  t_cold REAL NOT NULL,
  u_p REAL,
  u_q REAL,
  composition TEXT,  -- NULL where the run's stands
  u_fraction REAL,
  voltage REAL,
  current REAL,
  baseline REAL,
  u_baseline REAL,
  u_zero REAL,
  transpiration REAL NOT NULL,
  direction INTEGER NOT NULL,
  settled INTEGER NOT NULL,
  PRIMARY KEY (reduction, number)
) WITHOUT ROWID;

CREATE TABLE exclusions (
  run INTEGER NOT NULL REFERENCES runs,
  number INTEGER NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (run, number)
) WITHOUT ROWID;

CREATE TABLE fits (
  id INTEGER PRIMARY KEY,
  run INTEGER NOT NULL REFERENCES runs,
  reduction INTEGER NOT NULL REFERENCES reductions,
  utc TEXT NOT NULL,
  version TEXT NOT NULL,
  model TEXT NOT NULL,
  alpha REAL NOT NULL,
  u_alpha REAL NOT NULL,
  u_total REAL,
  points INTEGER NOT NULL,
  options TEXT NOT NULL,  -- JSON
  result TEXT NOT NULL    -- JSON
);
CREATE INDEX fits_by_run ON fits (run);

CREATE VIEW v_runs AS
SELECT id, status, reason, origin, simulated, composition, surface, started, ended, r_hot, r_cold, area,
       campaign, repeat, source_name, source_sha256, version, samples
FROM runs;

CREATE VIEW v_samples AS
SELECT run, time, channels.name AS channel, value, coalesce(raw, value) AS raw
FROM samples JOIN channels ON channels.id = samples.channel;

CREATE VIEW v_points AS
SELECT runs.id AS run, p, q, u_p, u_q, points.number AS point, points.t_hot, points.t_cold,
       coalesce(points.composition, runs.composition) AS composition, u_fraction, voltage, current,
       baseline, transpiration, direction, settled, exclusions.run IS NOT NULL AS excluded,
       exclusions.reason AS exclusion_reason
FROM runs JOIN points ON points.reduction = runs.reduction
LEFT JOIN exclusions ON exclusions.run = runs.id AND exclusions.number = points.number;

CREATE VIEW v_fits AS
SELECT run, model, alpha, u_alpha, u_total, points, id AS fit, utc, version, options, result FROM fits;

CREATE VIEW v_events AS SELECT run, time, utc, kind, message FROM events;

CREATE VIEW v_notes AS SELECT run, utc, text FROM notes;
)sql";

// Only new tables and views, so that a run which a format-1 program is recording can go on.
constexpr std::string_view format_2 = R"sql(
CREATE TABLE amendments (
  run INTEGER NOT NULL REFERENCES runs,
  number INTEGER NOT NULL,
  utc TEXT NOT NULL,
  reason TEXT NOT NULL,
  change TEXT NOT NULL,  -- JSON
  composition TEXT,      -- these two repeat the change, for the views
  surface TEXT,
  undone TEXT,           -- UTC; NULL while it is in force
  PRIMARY KEY (run, number)
) WITHOUT ROWID;

CREATE TABLE voids (run INTEGER PRIMARY KEY REFERENCES runs, utc TEXT NOT NULL, reason TEXT NOT NULL);

-- What the run's own row cannot hold: what an import was told, and under `shape` a stated geometry.
CREATE TABLE run_setups (run INTEGER PRIMARY KEY REFERENCES runs, given TEXT NOT NULL);

-- A reduction without a row here has the Setup that its run was recorded with.
CREATE TABLE reduction_setups (
  reduction INTEGER PRIMARY KEY REFERENCES reductions ON DELETE CASCADE,
  setup TEXT NOT NULL,        -- JSON
  composition TEXT NOT NULL,  -- the rest repeats it, for the views
  r_hot REAL NOT NULL,
  r_cold REAL NOT NULL,
  area REAL NOT NULL
);

-- Format 1 had no checksums. Such a run's last quick fit stands in for them: its data must still give that α.
CREATE TABLE format_1_fits (run INTEGER PRIMARY KEY, fit INTEGER NOT NULL);
INSERT INTO format_1_fits SELECT run, max(id) FROM fits WHERE model <> 'kinetic' GROUP BY run;

DROP VIEW v_runs;
CREATE VIEW v_runs AS
SELECT id, status, runs.reason, origin, simulated,
       coalesce((SELECT composition FROM amendments WHERE run = id AND undone IS NULL
                 AND composition IS NOT NULL ORDER BY number DESC), runs.composition) AS composition,
       coalesce((SELECT surface FROM amendments WHERE run = id AND undone IS NULL
                 AND surface IS NOT NULL ORDER BY number DESC), runs.surface) AS surface,
       started, ended, CASE WHEN gap IS NULL THEN coalesce(setups.r_hot, runs.r_hot) END AS r_hot,
       CASE WHEN gap IS NULL THEN coalesce(setups.r_cold, runs.r_cold) END AS r_cold,
       CASE WHEN geometry IN ('sphere', 'flat') OR coalesce(length, stated_area) IS NOT NULL
            THEN coalesce(setups.area, runs.area) END AS area,
       campaign, repeat, source_name, source_sha256, version, samples,
       (SELECT avg(t_hot) FROM points WHERE reduction = runs.reduction) AS t_hot,
       voids.run IS NOT NULL AS void, voids.reason AS void_reason,
       geometry, size, length, wire_conductivity, gap
FROM runs LEFT JOIN reduction_setups AS setups ON setups.reduction = runs.reduction
JOIN (SELECT shaped, coalesce(json_extract(shape, '$.geometry'), 'sphere') AS geometry,
             json_extract(shape, '$.size') AS size, json_extract(shape, '$.length') AS length,
             json_extract(shape, '$.wire_conductivity') AS wire_conductivity,
             json_extract(shape, '$.gap') AS gap, json_extract(shape, '$.area') AS stated_area
      FROM (SELECT id AS shaped, coalesce(setup, json_extract(given, '$.shape')) AS shape FROM runs
            LEFT JOIN reduction_setups USING (reduction) LEFT JOIN run_setups ON run_setups.run = id))
  ON shaped = runs.id
LEFT JOIN voids ON voids.run = runs.id;

DROP VIEW v_points;
CREATE VIEW v_points AS
SELECT runs.id AS run, p, q, u_p, u_q, points.number AS point, points.t_hot, points.t_cold,
       coalesce(points.composition, setups.composition, runs.composition) AS composition, u_fraction,
       voltage, current, baseline, transpiration, direction, settled, exclusions.run IS NOT NULL AS excluded,
       exclusions.reason AS exclusion_reason
FROM runs JOIN points ON points.reduction = runs.reduction
LEFT JOIN reduction_setups AS setups ON setups.reduction = runs.reduction
LEFT JOIN exclusions ON exclusions.run = runs.id AND exclusions.number = points.number;

CREATE VIEW v_amendments AS SELECT run, number AS amendment, utc, reason, change, undone FROM amendments;

CREATE VIEW v_channels AS
SELECT runs.id AS run, name AS channel FROM runs, channels
WHERE EXISTS (SELECT 1 FROM samples WHERE samples.run = runs.id AND samples.channel = channels.id);

CREATE VIEW v_results AS
SELECT runs.id AS run, coalesce(setups.composition, runs.composition) AS composition, v_runs.surface,
       runs.simulated, runs.status, model, alpha, u_total, u_alpha, fits.points,
       (SELECT avg(t_hot) FROM points WHERE reduction = fits.reduction) AS t_hot,
       fits.reduction IS NOT runs.reduction OR coalesce(json_extract(options, '$.excluded'), '[]') <>
         (SELECT json_group_array(number) FROM exclusions WHERE run = runs.id) AS outdated,
       -- A fit without residuals is of format 1, where only flags could change the setup.
       CASE WHEN setup IS NOT NULL AND json_type(result, '$.point_residuals') IS NULL THEN options
            ELSE json_extract(result, '$.what_if') END AS what_if,
       (SELECT group_concat(value, char(10)) FROM json_each(result, '$.warnings')) AS warnings,
       fits.id AS fit, utc, options
FROM runs JOIN v_runs USING (id) JOIN fits ON fits.id = (SELECT max(id) FROM fits WHERE run = runs.id)
LEFT JOIN reduction_setups AS setups ON setups.reduction = fits.reduction
WHERE NOT void;

CREATE VIEW v_budgets AS
SELECT fits.run, fit, json_extract(value, '$.source') AS source, json_extract(value, '$.u_input') AS u_input,
       json_extract(value, '$.contribution') AS contribution, json_extract(value, '$.shared') AS shared
FROM v_results JOIN fits ON fits.id = fit AND fits.run = v_results.run, json_each(result, '$.budget');

CREATE VIEW v_residuals AS
SELECT fits.run, fit, number AS point, p, q, q - json_extract(value, '$[1]') AS fitted,
       json_extract(value, '$[1]') AS residual, json_extract(value, '$[2]') AS u
FROM v_results JOIN fits ON fits.id = fit AND fits.run = v_results.run
CROSS JOIN json_each(result, '$.point_residuals')
CROSS JOIN points ON points.reduction = fits.reduction AND number = json_extract(value, '$[0]');
)sql";

constexpr std::array schema{format_1, format_2};

}  // namespace

std::span<const std::string_view> schema_steps() { return schema; }

}  // namespace knudsen
