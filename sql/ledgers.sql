-- The tables that a build appends to as it goes. Models make all of the others.
create schema if not exists audit;
create schema if not exists meta;

create table if not exists audit.summary (
    database varchar, condition varchar, description varchar, worst_relative_gap double, tolerance double,
    failed_cells bigint, passed boolean
);
comment on table audit.summary is 'The verdict on each balance condition in each database.';

create table if not exists audit.failures (
    database varchar, condition varchar, cell varchar, left_side double, right_side double, gap double,
    relative_gap double
);
comment on table audit.failures is 'The worst cells of each failed condition. Empty in a published warehouse.';

create table if not exists audit.adjustments (stage varchar, cell varchar, amount double, reason varchar);
comment on table audit.adjustments is 'Every change made to the user''s numbers.';

create table if not exists audit.national_totals (item varchar, published double, built double);
comment on table audit.national_totals is 'The totals of the master database beside those of the national table.';
comment on column audit.national_totals.item is
    'households, government, investment, stocks, exports, imports, wages, output or gdp.';
comment on column audit.national_totals.published is 'Money: the national table''s own figure; NULL if it has no wages.';
comment on column audit.national_totals.built is 'Money: the sum over the regions of the master database.';

create table if not exists audit.notices (level varchar, message varchar);
comment on table audit.notices is 'Defaults that were used, and other things that the user should know of the inputs.';

create table if not exists audit.distance_passes (pass integer, change double);
comment on table audit.distance_passes is 'The passes of the DistGone loop.';

create table if not exists meta.build (
    version varchar, format_version integer, built_at timestamp, project_folder varchar
);
comment on table meta.build is 'The termwh that last wrote this warehouse.';

create table if not exists meta.contents (step varchar, kind varchar, name varchar);
comment on table meta.contents is 'What the warehouse holds, and the step that made each part.';
comment on column meta.contents.kind is 'feature, stage, optional_array, model (one of the project''s own) or notice.';
comment on column meta.contents.name is 'Its name; for a notice, its message.';

create table if not exists meta.settings (setting varchar, value varchar);
comment on table meta.settings is 'Every setting of the build, defaults included.';
comment on column meta.settings.value is 'The setting''s value, as JSON.';

create table if not exists meta.inputs (step varchar, file varchar, bytes bigint, sha256 varchar);
comment on table meta.inputs is 'The files that the build read.';

create table if not exists meta.fingerprints (step varchar, fingerprint varchar);
comment on table meta.fingerprints is 'A hash of all that each step depends on, by which a rebuild skips it.';

create table if not exists meta.har_names (database varchar, set_name varchar, label varchar, har_name varchar);
comment on table meta.har_names is 'The name of each label in HAR files, which allow 12 letters and digits.';

create table if not exists audit.warnings (
    warning varchar, description varchar, cell varchar, measure double, value double
);
comment on table audit.warnings is 'Cells that balance but look implausible. They never stop a build.';
comment on column audit.warnings.warning is 'Name of the warning, and of its file in sql/checks/warning.';
comment on column audit.warnings.measure is 'The rate, share or ratio that is suspect, as the description says.';

create table if not exists meta.models (model varchar, file varchar, sql varchar);
comment on table meta.models is 'The project''s own models, and the built-in variants that suit its data.';
comment on column meta.models.model is 'The table that the model makes.';
comment on column meta.models.file is 'The model''s file.';
comment on column meta.models.sql is 'The text of a project''s own model; NULL for a built-in one.';
