BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('7a0a4f4b-2d56-4e5e-835c-16c22e477d60','1',1797754260000,1797754260000,'gridwright');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE gridwright_chunks (
	tenant TEXT NOT NULL, 
	owner TEXT NOT NULL, 
	part INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (tenant, owner, part)
);
INSERT INTO "gridwright_chunks" VALUES('default','c13269761ad52aa97e5d1b7928fc8fb7ce065092c3f87f4b7b30179f4e65ab4a',0,X'780113627AC72F25C7C59C989323C4546220250C65A61848713080C1077B2515490833D2C110C29071B08430541C1C210C13072D662EC64410916424C0C5E828C498083341C5C1888D8BD1498831C98A8D8B25AD2835D58A9F8B25393F314770D64C10D869EFA4CFC59C9E582CC4E82805A295A0EA3418C11636B4E8393A6C11A88458C5E1B08291B188A18AA189910100FBD520AE');
INSERT INTO "gridwright_chunks" VALUES('default','f4e087487adf48329099b7101f8a5e45',0,X'7801A5543D6C1331188D6969835B74694A81A66A315124DA0A456D50073224D7B4421542202406167438774E637AF145B6AFA44CFC89A11203CC0C8C4808890196B231307464ECC84EDA8D0D61DF5D2E694B58C810BD7B7EDFBBF77DB62F09C612C1AF644E76C0C5102412F36370C8C6BCEAB148A4A80BF08CEDF94CF22DCBF60A5615DB1B427ACDAEE02C1CB17D2E31751B84C92E3F0553A4250967D8B548ABE97129FEBE481B4716C761B2465BC4B1BC46B7C28083359FB85D42F953F60FFF78F198FF0484946D12218F05164DCA1865EB162782F04DD27D5B1A0E0B89B9F47B3AD79CCF9BAEDFD3D80C1C175B4292469F6921382139768825EA98AB16AB84911AED1DCD3938AA144C34A810B47727E6E08CCF1A442AE7703F9A2EEE93F698B47F63B3703A748D62F7373DAAECEF998186CF82013A96EA8FAF6F7507A98ECB26E614575DD2DDDF9259B8074FD73D9F0B8B326B8B609E5EB9532748B8D426E2127A48E87A5D0A841D07F94D243DB48802F965C43CA99F31D25579B45227F6066AAE69AF7C7138921556E029E6590E6960E6A4AFDCF450088BA81297AC068BD73C4E6C2C24F2386A86D42A96385F0495E2C8E4CB9F9FDFFEFAF6B184162A297812FB0ED527DE5CBA45495933559FBA8E62D6DE4FFC7E1330B6CEA318B4BFF781952BEACCA8B3E5BBC18EA73E95F65F042AE1B9C1696BEDBDFBF2AC7C17DC3FF160060E60D74D9F900B99F1083A0B996478570FCA7C0C1A70601D8B74403D7E9E5F7E34936C1BD1A40FCAD1F53E2847D7BB643E05B3102CA7013EDF36B2BDBB30D7F9122C76C036C8C7D2A83E6746B29C19C972E613101624CD6D300E41250DAACABBC32612AFC15298112C6700CEEAB8F383354EC842DBB8AA4B75ECDBA147CE7C15B995CC1D604080536D2378B716ED802108AA8AD901A3BDFC57301D06CD68F36C603EDB36E284BBBA4E3B05401BEC8201F5FF1DDC50750A74269A33B3D16CD5472F46851815635489D1F5180576951EBB44E27FECF640EA70BAA4195087DFF0034CE9DE75E399A071D4363AD173E61FB1DF4B24');
INSERT INTO "gridwright_chunks" VALUES('default','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',0,X'780113627AC72F25C7C59C989323C4546220250C65A61848713080C1077B2515490833D2C110C29071B08430541C1C210C13072D662EC64410916424C0C5E828C4980833C1C4C1888D8BD1498831C98A8D8B25AD2835D58A9F8B25393F314770D64C10D869EFA4CFC59C9E582CC4E82805A295A0EA3418C11636B4E8393A6C11A88458C5E1B08291B188A18AA189910100019420BE');
INSERT INTO "gridwright_chunks" VALUES('default','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',0,X'780113627AC72F25C7C59C989323C4546220250C65A61848713080C1077B2515490833D2C110C29071B08430541C1C210C13072D662EC64410916424C0C5E828C4980833C1CEC1888D8BD1498831C98A8D8B25AD2835D58A9F8B25393F314770D64C10D869EFA4CFC59C9E582CC4E82805A295A0EA3418C11636B4E8393A6C11A88458C5E1B08291B188A18AA189910100052220C8');
CREATE TABLE gridwright_datasets (
	tenant TEXT NOT NULL, 
	id TEXT NOT NULL, 
	stored_at DOUBLE NOT NULL, 
	PRIMARY KEY (tenant, id)
);
INSERT INTO "gridwright_datasets" VALUES('default','c13269761ad52aa97e5d1b7928fc8fb7ce065092c3f87f4b7b30179f4e65ab4a',1.79775426083802819252e+09);
INSERT INTO "gridwright_datasets" VALUES('default','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',1.79775426224605774884e+09);
INSERT INTO "gridwright_datasets" VALUES('default','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',1.79775426241352224345e+09);
CREATE TABLE gridwright_events (
	job_id TEXT NOT NULL, 
	sequence BIGINT NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (job_id, sequence)
);
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',1,X'080119E5213D65E3C9DA412200');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',2,X'0802100119587B8165E3C9DA41425D0A0D686F7572735F696E5F79656172124354686520736C696365732720776569676874732061646420757020746F203120686F7572732C206E6F7420746F206120796561722E20436865636B2070486F7572732E3A073120686F757273');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',3,X'08031001190A848165E3C9DA4142430A096E6F5F64656D616E6412334E6F2064656D616E643A20422E20436865636B207044656D616E64466F726563617374206F72207044656D616E64446174612E3A0142');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',4,X'0804100119A18B8165E3C9DA412A00');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',5,X'080510011991708365E3C9DA41320608041008180A');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',6,X'0806100119F1DE8365E3C9DA413A140A09697465726174696F6E310000FE4477A6A43F');
INSERT INTO "gridwright_events" VALUES('f4e087487adf48329099b7101f8a5e45',7,X'0807100119A5818765E3C9DA414A0B0801110000000000003E40');
INSERT INTO "gridwright_events" VALUES('9ffd493f60644f64aa124a0416ec7da3',1,X'080119121A9165E3C9DA412200');
INSERT INTO "gridwright_events" VALUES('f34903c2863842aa804f40d959d436c1',1,X'080119B0A39B65E3C9DA412200');
CREATE TABLE gridwright_format (
	version INTEGER NOT NULL
);
INSERT INTO "gridwright_format" VALUES(1);
CREATE TABLE gridwright_jobs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	tenant TEXT NOT NULL, 
	batch_id TEXT NOT NULL, 
	idempotency_key TEXT NOT NULL, 
	request_hash TEXT NOT NULL, 
	name TEXT NOT NULL, 
	dataset_id TEXT NOT NULL, 
	options BLOB NOT NULL, 
	priority INTEGER NOT NULL, 
	webhook_url TEXT NOT NULL, 
	state TEXT NOT NULL, 
	attempt INTEGER NOT NULL, 
	lost_attempts INTEGER NOT NULL, 
	worker TEXT NOT NULL, 
	cancel_requested BOOLEAN NOT NULL, 
	last_sequence BIGINT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	started_at DOUBLE, 
	finished_at DOUBLE, 
	status TEXT, 
	npv_usd DOUBLE, 
	error TEXT NOT NULL, 
	UNIQUE (id)
);
INSERT INTO "gridwright_jobs" VALUES(1,'f4e087487adf48329099b7101f8a5e45','default','','e8c4a76f3f3e447884572c69393eaba4','a9f37432b19f669a0e3d36098603f70fb189757116b46ffbe49e1dcb5ec351b7','','c13269761ad52aa97e5d1b7928fc8fb7ce065092c3f87f4b7b30179f4e65ab4a',X'080110012001',0,'','done',1,0,'5f20c9d3eb08414b852670bbfe8a262e',0,7,1.79775426093888711929e+09,1.79775426194668912888e+09,1.79775426211019730571e+09,'optimal',30.0,'');
INSERT INTO "gridwright_jobs" VALUES(2,'9ffd493f60644f64aa124a0416ec7da3','default','','aaeb0e24aa5f4b869c4207beb4184e03','d6cfed90dfecfc2be5c3551696efefbcca79e0323aae3f01a4d55efc496bdb41','','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',X'080110012001',0,'','running',1,0,'5f20c9d3eb08414b852670bbfe8a262e',0,1,1.79775426226031017308e+09,1.7977542623938779831e+09,NULL,NULL,NULL,'');
INSERT INTO "gridwright_jobs" VALUES(3,'f34903c2863842aa804f40d959d436c1','default','','c9b66fb6bf8540efb218edba00586deb','2f2933d2faa48bf0461ec44a0269fa44736272c0a06e76fc6fa854cdaca245d6','','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',X'080110012001',0,'','queued',0,0,'',0,1,1.79775426242643928528e+09,NULL,NULL,NULL,NULL,'');
CREATE TABLE gridwright_labels (
	job_id TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (job_id, "key")
);
INSERT INTO "gridwright_labels" VALUES('f4e087487adf48329099b7101f8a5e45','format','1');
INSERT INTO "gridwright_labels" VALUES('9ffd493f60644f64aa124a0416ec7da3','format','1');
INSERT INTO "gridwright_labels" VALUES('f34903c2863842aa804f40d959d436c1','format','1');
CREATE TABLE gridwright_totals (
	name TEXT NOT NULL, 
	value DOUBLE NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "gridwright_totals" VALUES('outcome:optimal',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_count:audit',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_count:build',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_count:check',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_count:results',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_count:solve',1.0);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:audit',2.61369200052286032587e-03);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:build',2.83130059997347416356e-02);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:check',3.74500999987503746524e-03);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:results',1.11985109997476683929e-02);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:solve',0.00963527600015368);
CREATE TABLE gridwright_workers (
	id TEXT NOT NULL, 
	beats BIGINT NOT NULL, 
	process TEXT NOT NULL, 
	solver_memory_bytes BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "gridwright_workers" VALUES('5f20c9d3eb08414b852670bbfe8a262e',2,'elsewhere 1',138289152);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('A101D19E5B32166BA02F66FA2D8119FD','solve',NULL,1,NULL,NULL,1,1,0.1,1797754260000,1797754260660,'gridwright',NULL,1,NULL,NULL);
INSERT INTO "queues" VALUES('044D16C80C668C3B4DF36AEA3FB40E7F','webhook',NULL,64,NULL,NULL,1,0,1.0,1797754260000,1797754260715,'gridwright',NULL,NULL,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('solve-f4e087487adf48329099b7101f8a5e45','{"namedArgs":{},"positionalArgs":["f4e087487adf48329099b7101f8a5e45"]}',1797754260000);
INSERT INTO "workflow_input" VALUES('solve-9ffd493f60644f64aa124a0416ec7da3','{"namedArgs":{},"positionalArgs":["9ffd493f60644f64aa124a0416ec7da3"]}',1797754262000);
INSERT INTO "workflow_input" VALUES('solve-f34903c2863842aa804f40d959d436c1','{"namedArgs":{},"positionalArgs":["f34903c2863842aa804f40d959d436c1"]}',1797754262000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('solve-f4e087487adf48329099b7101f8a5e45','null',NULL,1797754262000);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('solve-f4e087487adf48329099b7101f8a5e45','SUCCESS','solve',NULL,NULL,NULL,NULL,NULL,NULL,'5f20c9d3eb08414b852670bbfe8a262e',1797754260000,1797754262000,'1',NULL,NULL,NULL,1,'solve',NULL,NULL,NULL,1797754261000,NULL,1000,'default',NULL,NULL,NULL,'portable_json',NULL,0,0,1797754262000,'null',NULL,NULL,0,'gridwright','2be56faf-601f-4011-b531-bd36bedf4ae0',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('solve-9ffd493f60644f64aa124a0416ec7da3','PENDING','solve',NULL,NULL,NULL,NULL,NULL,NULL,'5f20c9d3eb08414b852670bbfe8a262e',1797754262000,1797754262000,'1',NULL,NULL,NULL,1,'solve',NULL,NULL,NULL,1797754262000,NULL,1000,'default',NULL,'ca5c8886-a31f-4845-a3b4-3b9fe5d3abb6',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'gridwright','4c4b2b3f-99f2-47cc-b079-cbde0f806526',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('solve-f34903c2863842aa804f40d959d436c1','ENQUEUED','solve',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797754262000,1797754262000,'1',NULL,NULL,NULL,0,'solve',NULL,NULL,NULL,NULL,NULL,1000,'default',NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'gridwright','6284da7e-a15d-47e0-a5ff-66b61113cc87',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_gridwright_jobs_batch_id ON gridwright_jobs (batch_id);
CREATE INDEX gridwright_jobs_by_key ON gridwright_jobs (tenant, idempotency_key);
CREATE INDEX ix_gridwright_jobs_dataset_id ON gridwright_jobs (dataset_id);
CREATE INDEX ix_gridwright_jobs_state ON gridwright_jobs (state);
CREATE INDEX ix_gridwright_jobs_finished_at ON gridwright_jobs (finished_at);
CREATE INDEX gridwright_jobs_by_tenant ON gridwright_jobs (tenant, number);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('gridwright_jobs',3);
COMMIT;
