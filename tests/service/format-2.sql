BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('ddff64ec-30a0-4e1b-bacd-46faf0290f1d','1',1797823546000,1797823546000,'gridwright');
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
INSERT INTO "gridwright_chunks" VALUES('default','18f326fdd98024591c0471f70f8c40f9',0,X'7801A5543D68144118DD49FC394765938B7F39318EC7A151E4484E143CE46E7311111141B0B0D1756E77921BB3377BCCCCC6442C54C42260A18585206823D8296813C4C2228876969662A9473A2BC199D9BDBDD378366EB1BC7DF3BE37DFCFCC66C0B0659E8A33DA01FB6260598786E1060FF37AC81291A2F6C26D5E1831C9175D2F2CB975ECCD0919B6BA821D70B317718969D0244C76F9DD70882C48C2190E5CB2D00AB9147F5FA4CD3F16476066862E10DF0D9BDD081BAE9B8948D025943F65FFF04F17D7F86F8790B27922E49A84458B3246D9ACCB89207C9E7477CBC28D42622EA39ECA3517F15610F514360647C4A290A4D9A75B086E971CFBC4150DCC558975C2C80CED6DCD4EB845299868522168EF240EC2B188358954CEF13C5A01EE93ED1A69FFC2C6E19ED83549BBBFE99FCAFE9E396847CC34D077557D7C76B1DB48755CE631A7B81E90EE7C2B4EE912DCDA08232E5CCADC45827976FA42832011508F8803E81AA1B30D2910F67D14B5900CD12432F2C38885527F63A4A38A68BA41BC39D43AADBD8AE58D89AC340D37B1D0F54913333F7BE45C88625846B534E4A4593C1572E2612151C8512BA64E62898B65502B6F1EBDF7FDF5931F2B2F2AA8541B82EB71E4537DE21FB64F5C7E5AD54C3DA281AF98FD373ED2F786F1743E8A7951FB7AEC6EB5A6CE8C3A5B516026FEEDED4AFE8D51893030A76DE5E7E367AFAA17C19581AB637010074176404EE44612E84FE432F15D5DADF26168C3C1592CB286BA79A738757D2CD3B6934EAF5693EBBD5A4DAE77C5B90DC62198CA02BCAB6DE77BA770B0F32798EC8025504CA5497CC14964052791159C5B200EC8384B6004825A16D4957787B5AC07E0689C2398CA019CD7E91E5A37C3099968DBC775A84EFB7CEC5170EE276E156719D810E0A1B66DF6D6A265B00182BA6296C1965EFE1DD813279AD3E679633EDEB6D30C3FE838ED648036F80006D5FB1338ABE214E874B4E0E493DEAA9F5E8A4A292AA7A896A233293276B51E3BCBFA1FBBCF60E8F7EC328EA17EDFE10BD8AD6BD785E74CE1A86D77522F388F064EA7BDD712B56806A8BB99B6C70CC1B22A0E8D8750719EA7237D99A25F58FA57E6');
INSERT INTO "gridwright_chunks" VALUES('default','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',0,X'780113627AC72F25C7C59C989323C4546220250C65A61848713080C1077B2515490833D2C110C29071B08430541C1C210C13072D662EC64410916424C0C5E828C4980833C1C4C1888D8BD1498831C98A8D8B25AD2835D58A9F8B25393F314770D64C10D869EFA4CFC59C9E582CC4E82805A295A0EA3418C11636B4E8393A6C11A88458C5E1B08291B188A18AA189910100019420BE');
INSERT INTO "gridwright_chunks" VALUES('default','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',0,X'780113627AC72F25C7C59C989323C4546220250C65A61848713080C1077B2515490833D2C110C29071B08430541C1C210C13072D662EC64410916424C0C5E828C4980833C1CEC1888D8BD1498831C98A8D8B25AD2835D58A9F8B25393F314770D64C10D869EFA4CFC59C9E582CC4E82805A295A0EA3418C11636B4E8393A6C11A88458C5E1B08291B188A18AA189910100052220C8');
INSERT INTO "gridwright_chunks" VALUES('default','18f326ff0b7c51c1ef4fd221843b631b/progress',0,X'7801010800F7FF70726F67726573730F930376');
CREATE TABLE gridwright_datasets (
	tenant TEXT NOT NULL, 
	id TEXT NOT NULL, 
	stored_at DOUBLE NOT NULL, 
	awaited_jobs INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (tenant, id)
);
INSERT INTO "gridwright_datasets" VALUES('default','c13269761ad52aa97e5d1b7928fc8fb7ce065092c3f87f4b7b30179f4e65ab4a',1.79782354664308571812e+09,0);
INSERT INTO "gridwright_datasets" VALUES('default','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',1.7978235529747052193e+09,0);
INSERT INTO "gridwright_datasets" VALUES('default','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',1.79782355413896298415e+09,0);
CREATE TABLE gridwright_events (
	job_id TEXT NOT NULL, 
	sequence BIGINT NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (job_id, sequence)
);
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',1,X'080119CAA6FF0E27CADA412200');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',2,X'08021001198A96280F27CADA41425D0A0D686F7572735F696E5F79656172124354686520736C696365732720776569676874732061646420757020746F203120686F7572732C206E6F7420746F206120796561722E20436865636B2070486F7572732E3A073120686F757273');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',3,X'0803100119AA2D290F27CADA4142430A096E6F5F64656D616E6412334E6F2064656D616E643A20422E20436865636B207044656D616E64466F726563617374206F72207044656D616E64446174612E3A0142');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',4,X'08041001196D35290F27CADA412A00');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',5,X'08051001193A81350F27CADA41320608041008180A');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',6,X'08061001194E763B0F27CADA413A140A09697465726174696F6E3100C0DB9060F9D23F');
INSERT INTO "gridwright_events" VALUES('18f326fdd98024591c0471f70f8c40f9',7,X'08071001195D9D520F27CADA414A0B0801110000000000003E40');
INSERT INTO "gridwright_events" VALUES('18f326ff0b7c51c1ef4fd221843b631b',1,X'080119F690461027CADA412200');
INSERT INTO "gridwright_events" VALUES('18f326ff4d50b0e5e7bd1e6bc000448a',1,X'0801198DDE8D1027CADA412200');
CREATE TABLE gridwright_format (
	version INTEGER NOT NULL
);
INSERT INTO "gridwright_format" VALUES(2);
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
	solver_seconds DOUBLE DEFAULT '0' NOT NULL, 
	log_bytes BIGINT DEFAULT '0' NOT NULL, 
	webhook_state TEXT DEFAULT 'pending' NOT NULL, 
	webhook_tries INTEGER DEFAULT '0' NOT NULL, 
	webhook_error TEXT DEFAULT '' NOT NULL, 
	UNIQUE (id)
);
INSERT INTO "gridwright_jobs" VALUES(1,'18f326fdd98024591c0471f70f8c40f9','default','','59cd243d389a6cbdddaa9508dcf6165d','8acc4e471bd837d01d60b1459770b3d013e6f58b4cadf6a8148ddde6d0af7dd4','','c13269761ad52aa97e5d1b7928fc8fb7ce065092c3f87f4b7b30179f4e65ab4a',X'080110012001',0,'http://127.0.0.1:45707/','done',1,0,'62258c51681f4938a7e29e8ce636a327',0,7,1.79782354796863150592e+09,1.79782354852282238001e+09,1.79782354929104828834e+09,'optimal',30.0,'',6.71621840000625525135e-01,211,'delivered',1,'');
INSERT INTO "gridwright_jobs" VALUES(2,'18f326ff0b7c51c1ef4fd221843b631b','default','','d224606e0a2270bf9205ff62f79edee1','083b667f9be240010806c329c7848087ef6b465f695ace0589b0c37ee47f2615','','08941fc94c8a5a1ba74700a434c5c7906297646ee1b651c486c1bf14b4bb7725',X'080110012001',0,'','running',1,0,'62258c51681f4938a7e29e8ce636a327',0,1,1.79782355310220718388e+09,1.79782355354162073132e+09,NULL,NULL,NULL,'',4.31206186999588680919e-01,18,'pending',0,'');
INSERT INTO "gridwright_jobs" VALUES(3,'18f326ff4d50b0e5e7bd1e6bc000448a','default','','3d6952472205e4670f80971964309dd8','abaef9bb44f6f92fa0259880f58999c2c1573cd1b168da85a75f4008eb855635','','a0bdb3304ae911d600064e6297a934140e906ad0fb41b96393ff9e0542285fd4',X'080110012001',0,'','queued',0,0,'',0,1,1.79782355420664501184e+09,NULL,NULL,NULL,NULL,'',0.0,0,'pending',0,'');
CREATE TABLE gridwright_labels (
	job_id TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (job_id, "key")
);
INSERT INTO "gridwright_labels" VALUES('18f326fdd98024591c0471f70f8c40f9','format','2');
INSERT INTO "gridwright_labels" VALUES('18f326ff0b7c51c1ef4fd221843b631b','format','2');
INSERT INTO "gridwright_labels" VALUES('18f326ff4d50b0e5e7bd1e6bc000448a','format','2');
CREATE TABLE gridwright_logs (
	job_id TEXT NOT NULL, 
	start BIGINT NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (job_id, start)
);
INSERT INTO "gridwright_logs" VALUES('18f326fdd98024591c0471f70f8c40f9',0,X'2D2D2D20617474656D70742031202D2D2D0A');
INSERT INTO "gridwright_logs" VALUES('18f326fdd98024591c0471f70f8c40f9',18,X'52756E6E696E6720486947485320312E31362E30202867697420686173683A2066336631313364293A20436F7079726967687420286329203230323620756E646572204D4954206C6963656E6365207465726D730A496E636C756465732074686972642D706172747920736F66747761726520636F6D706F6E656E74732C207365652054484952445F50415254595F4E4F54494345532E6D6420666F722066756C6C2064657461696C730A5573696E6720424C41533A204F70656E424C4153200A');
INSERT INTO "gridwright_logs" VALUES('18f326ff0b7c51c1ef4fd221843b631b',0,X'2D2D2D20617474656D70742031202D2D2D0A');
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
INSERT INTO "gridwright_totals" VALUES('phase_seconds:audit',3.39221040003394591622e-02);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:build',1.90728603000025032088e-01);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:check',1.08468849994096672162e-02);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:results',1.09905645000253571197e-01);
INSERT INTO "gridwright_totals" VALUES('phase_seconds:solve',8.06673759998375317081e-02);
INSERT INTO "gridwright_totals" VALUES('solver_seconds:default',6.71621840000625525135e-01);
CREATE TABLE gridwright_workers (
	id TEXT NOT NULL, 
	beats BIGINT NOT NULL, 
	process TEXT NOT NULL, 
	solver_memory_bytes BIGINT NOT NULL, 
	seen_at DOUBLE DEFAULT '0' NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "gridwright_workers" VALUES('62258c51681f4938a7e29e8ce636a327',4,'host 1',104980480,1.79782355269805026055e+09);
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
INSERT INTO "operation_outputs" VALUES('solve-18f326fdd98024591c0471f70f8c40f9',1,'attempt','null',NULL,NULL,1797823548501,1797823549531,'portable_json','gridwright',1797823549000);
INSERT INTO "operation_outputs" VALUES('webhook-18f326fdd98024591c0471f70f8c40f9',1,'deliver','null',NULL,NULL,1797823550633,1797823552508,'portable_json','gridwright',1797823552000);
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
INSERT INTO "queues" VALUES('A62B8B2E587BDE26B74899414204DF8F','solve',NULL,1,NULL,NULL,1,1,0.1,1797823545000,1797823545812,'gridwright',NULL,1,NULL,NULL);
INSERT INTO "queues" VALUES('494835FE3E0322AC0B251E586F62CC18','webhook',NULL,64,NULL,NULL,1,0,1.0,1797823545000,1797823545890,'gridwright',NULL,NULL,NULL,NULL);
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
INSERT INTO "workflow_input" VALUES('solve-18f326fdd98024591c0471f70f8c40f9','{"namedArgs":{},"positionalArgs":["18f326fdd98024591c0471f70f8c40f9"]}',1797823548000);
INSERT INTO "workflow_input" VALUES('webhook-18f326fdd98024591c0471f70f8c40f9','{"namedArgs":{},"positionalArgs":["18f326fdd98024591c0471f70f8c40f9"]}',1797823549000);
INSERT INTO "workflow_input" VALUES('solve-18f326ff0b7c51c1ef4fd221843b631b','{"namedArgs":{},"positionalArgs":["18f326ff0b7c51c1ef4fd221843b631b"]}',1797823553000);
INSERT INTO "workflow_input" VALUES('solve-18f326ff4d50b0e5e7bd1e6bc000448a','{"namedArgs":{},"positionalArgs":["18f326ff4d50b0e5e7bd1e6bc000448a"]}',1797823554000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('solve-18f326fdd98024591c0471f70f8c40f9','null',NULL,1797823549000);
INSERT INTO "workflow_output" VALUES('webhook-18f326fdd98024591c0471f70f8c40f9','null',NULL,1797823552000);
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
INSERT INTO "workflow_status" VALUES('solve-18f326fdd98024591c0471f70f8c40f9','SUCCESS','solve',NULL,NULL,NULL,NULL,NULL,NULL,'62258c51681f4938a7e29e8ce636a327',1797823548000,1797823549000,'1',NULL,NULL,NULL,1,'solve',NULL,NULL,NULL,1797823548000,NULL,1000,'default',NULL,NULL,NULL,'portable_json',NULL,0,0,1797823549000,'null',NULL,NULL,0,'gridwright','e06b8ba2-424c-4133-b623-0e9f1d96ad12',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('webhook-18f326fdd98024591c0471f70f8c40f9','SUCCESS','webhook',NULL,NULL,NULL,NULL,NULL,NULL,'62258c51681f4938a7e29e8ce636a327',1797823549000,1797823552000,'1',NULL,NULL,NULL,1,'webhook',NULL,NULL,NULL,1797823550000,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797823552000,'null',NULL,NULL,0,'gridwright','de1c5adb-6a99-4338-8903-6965ca7ef166',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('solve-18f326ff0b7c51c1ef4fd221843b631b','PENDING','solve',NULL,NULL,NULL,NULL,NULL,NULL,'62258c51681f4938a7e29e8ce636a327',1797823553000,1797823553000,'1',NULL,NULL,NULL,1,'solve',NULL,NULL,NULL,1797823553000,NULL,1000,'default',NULL,'c0e4e7b0-c9fc-4f97-9dee-a272ceba5a40',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'gridwright','f3a8d5a0-5235-478a-9921-910731805d13',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('solve-18f326ff4d50b0e5e7bd1e6bc000448a','ENQUEUED','solve',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797823554000,1797823554000,'1',NULL,NULL,NULL,0,'solve',NULL,NULL,NULL,NULL,NULL,1000,'default',NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'gridwright','c3c1ea4d-e391-4f4b-beb2-03b113790bda',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX gridwright_jobs_by_tenant ON gridwright_jobs (tenant, number);
CREATE INDEX ix_gridwright_jobs_dataset_id ON gridwright_jobs (dataset_id);
CREATE INDEX ix_gridwright_jobs_batch_id ON gridwright_jobs (batch_id);
CREATE INDEX ix_gridwright_jobs_state ON gridwright_jobs (state);
CREATE INDEX gridwright_jobs_by_key ON gridwright_jobs (tenant, idempotency_key);
CREATE INDEX ix_gridwright_jobs_finished_at ON gridwright_jobs (finished_at);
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
