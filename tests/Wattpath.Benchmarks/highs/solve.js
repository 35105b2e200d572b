// node solve.js MODEL.lp SECONDS: prints the value of each variable in the best solution found, as a JSON object.
const [model, seconds] = process.argv.slice(2);
require("highs")().then((highs) => {
  const options = { time_limit: Number(seconds), mip_rel_gap: 0, output_flag: false };
  const result = highs.solve(require("fs").readFileSync(model, "utf8"), options);
  const columns = Number.isFinite(result.ObjectiveValue) ? Object.entries(result.Columns) : [];
  console.log(JSON.stringify(Object.fromEntries(columns.map(([name, column]) => [name, column.Primal ?? 0]))));
});
