// A client that knows nothing but proto/. Start `gridwright serve`, then: npm install && node solve.js 127.0.0.1:50051
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const contract = protoLoader.loadSync("gridwright/v1/service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  enums: String,
  longs: Number,
  oneofs: true,
});
const { PlanningService } = grpc.loadPackageDefinition(contract).gridwright.v1;
const client = new PlanningService(process.argv[2] ?? "127.0.0.1:50051", grpc.credentials.createInsecure());

// 100 MW by day and 60 MW by night, from gas at 50 USD a MWh, or by day from new solar at 40,000 USD a MW-year.
const dataset = {
  name: "from Node.js",
  years: [2030],
  timeline: { seasons: ["year"], hours: ["day", "night"], days: [{ season: "year", name: "typical", weightHours: [4380, 4380] }] },
  economics: { discountRate: 0.06, wacc: 0, unservedEnergyUsdPerMwh: 1000 },
  countries: [{ name: "Land", fuelPrices: [{ fuel: "Gas", usdPerMmbtu: [5] }] }],
  zones: [{ name: "City", country: "Land", demandMw: [100, 60] }],
  fuels: [{ name: "Gas", co2TPerMmbtu: 0.06 }, { name: "Solar" }],
  profiles: [{ name: "sun", values: [0.5, 0] }],
  plants: [
    {
      name: "Turbine", zone: "City", technology: "OCGT", status: "PLANT_STATUS_EXISTING", capacityMw: 100,
      fuels: [{ fuel: "Gas", heatRateMmbtuPerMwh: 10 }],
    },
    {
      name: "Solar park", zone: "City", technology: "PV", status: "PLANT_STATUS_CANDIDATE", capacityMw: 1000,
      fuels: [{ fuel: "Solar" }], kind: "PLANT_KIND_VARIABLE", profile: "sun", capexUsdPerMw: 800000, lifeYears: 20,
    },
  ],
};

const { job } = await promisify(client.submitJob).call(client, { job: { dataset } });
for await (const { event } of client.watchJob({ jobId: job.id })) {
  console.log(event.sequence, event.detail, JSON.stringify(event[event.detail]));
}

// A result can be large, so it comes in chunks that make one message together.
const chunks = [];
for await (const { chunk } of client.getResult({ jobId: job.id })) chunks.push(chunk);
const result = contract["gridwright.v1.Result"].deserialize(Buffer.concat(chunks));
console.log(`${result.status}: ${Math.round(result.npvUsd)} USD`);
client.close();
