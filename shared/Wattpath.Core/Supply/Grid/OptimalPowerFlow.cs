using System.Numerics.Tensors;

namespace Wattpath.Core.Supply.Grids;

/// <summary>
/// DC optimal power flow (31-38). The program holds only the lines that have been found overloaded, and stands in for each
/// quadratic cost by chords that close in on the solution. Not for two threads at once.
/// </summary>
internal sealed class OptimalPowerFlow : IDisposable
{
    /// <summary>Prices to this share are enough to guide a search.</summary>
    public const double Rough = 1e-4;

    /// <summary>Prices to this share leave an error in the cost that is below rounding.</summary>
    public const double Exact = 1e-8;

    private const double ToleranceMw = 1e-7;
    private const int MostRefinements = 30;
    private const int NewRulesPerSolve = 10;

    private readonly DcNetwork network;
    private readonly int[] nodeBuses;
    private readonly DispatchUnit[] units;
    private readonly DispatchProgram program;
    private double[]? expectedPrices;

    /// <param name="network">The grid.</param>
    /// <param name="nodeBuses">The index of each node's bus.</param>
    /// <param name="reachMw">More than any one generator can be asked for.</param>
    public OptimalPowerFlow(DcNetwork network, int[] nodeBuses, double reachMw)
    {
        (this.network, this.nodeBuses) = (network, nodeBuses);
        units = [.. network.Grid.Generators.Select(generator => new DispatchUnit(generator, network.IndexOf(generator.Bus), reachMw))];
        program = new(units, nodeBuses, network.Islands, CutPrices(0, 0, 0).Length);
        for (var island = 0; island < network.Islands; island++)
            program.Add(network.Rule(island));
    }

    public double Effort => program.Effort;

    /// <param name="demand">What to serve.</param>
    /// <param name="precision"><see cref="Rough"/> or <see cref="Exact"/>.</param>
    /// <param name="cancellation">Is looked at after each linear program.</param>
    public FlowResult Solve(Demand demand, double precision, CancellationToken cancellation)
    {
        expectedPrices ??= [.. units.Select(unit => unit.Slope(unit.MinMw, unit.MaxMw))];
        var doubt = 0.1 * Scale(expectedPrices);
        (ProgramSolution Solution, double[] Angles, double Error)? best = null;
        for (var refinement = 0; refinement < MostRefinements; refinement++)
        {
            var fine = 0.5 * precision * Scale(expectedPrices);
            double[][] breakpoints = [.. units.Select((unit, g) => unit.Breakpoints(CutPrices(expectedPrices[g], fine, doubt)))];
            if (SolveWithinLimits(demand, breakpoints, elastic: false, cancellation) is not var (solution, angles))
            {
                if (best is null)
                    return Explain(demand, breakpoints, cancellation);
                break;
            }

            var prices = BusPrices(solution.Duals);
            var error = PriceError(solution, prices);
            if (best is null || error < best.Value.Error)
                best = (solution, angles, error);
            if (error <= 2 * fine)
                break;

            // A forecast further off than the error is wrong: the solved prices are that close.
            doubt = 1.5 * error;
            var forecast = Response(solution, prices).ExactPrices();
            expectedPrices = [.. units.Select((unit, g) => Math.Clamp(forecast[g], prices[unit.Bus] - doubt, prices[unit.Bus] + doubt))];
        }
        return Finish(demand, best!.Value.Solution, best.Value.Angles);
    }

    /// <summary>The cut in which every generator runs as is cheapest, whatever the load.</summary>
    public GridCut LeastCost() => Cut([], isLimit: false);

    public void Dispose() => program.Dispose();

    /// <summary>One fine chord for when the expected price is right, and coarser ones for when it is not.</summary>
    private static double[] CutPrices(double expected, double fine, double doubt)
    {
        var (near, far) = (Math.Max(fine, doubt / 4), Math.Max(fine, doubt));
        return [expected - far, expected - near, expected - fine, expected + fine, expected + near, expected + far];
    }

    private static double Scale(double[] prices) => 1 + (prices.Length == 0 ? 0 : prices.Average(Math.Abs));

    private (ProgramSolution Solution, double[] Angles)? SolveWithinLimits(
        Demand demand, double[][] breakpoints, bool elastic, CancellationToken cancellation)
    {
        while (program.Solve(demand, breakpoints, elastic) is { } solution)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] injection = [.. network.Grid.Buses.Select(bus => -bus.LoadMw * demand.LoadFactor - bus.ShuntMw)];
            foreach (var (unit, mw) in units.Zip(solution.OutputMw))
                injection[unit.Bus] += mw;
            foreach (var (bus, mw) in nodeBuses.Zip(solution.DrawMw))
                injection[bus] -= mw;
            var angles = network.Angles(injection);
            var unseen = network.Broken(angles, ToleranceMw).ExceptBy(program.Rules.Select(rule => rule.Id), broken => broken.Rule)
                .OrderByDescending(broken => broken.ExcessMw).Take(NewRulesPerSolve).ToArray();
            if (unseen.Length == 0)
                return (solution, angles);
            foreach (var (rule, _) in unseen)
                program.Add(network.Rule(rule));
        }
        return null;
    }

    /// <summary>How far any curved unit's marginal cost is from the one that its bus's price calls for.</summary>
    private double PriceError(ProgramSolution solution, double[] prices) =>
        units.Select((unit, g) => unit.IsCurved
                ? 2 * unit.Cost.PerMwSquared * (Math.Abs(unit.OutputAt(prices[unit.Bus]) - solution.OutputMw[g]) - 1e-8)
                : 0)
            .DefaultIfEmpty().Max();

    private PriceResponse Response(ProgramSolution solution, double[] prices) =>
        new(
            units,
            [.. program.Rules.Take(solution.Duals.Length).Where((rule, r) => rule.Id < network.Islands || solution.Duals[r] != 0)],
            solution.OutputMw,
            prices);

    private double[] BusPrices(double[] duals)
    {
        var prices = new double[network.Grid.Buses.Count];
        foreach (var (rule, dual) in Binding(duals))
            TensorPrimitives.MultiplyAdd(rule.Sensitivity, dual, prices, prices);
        return prices;
    }

    private IEnumerable<(GridRule Rule, double Dual)> Binding(double[] duals) =>
        program.Rules.Zip(duals).Where(row => row.Second != 0 && double.IsFinite(row.Second > 0 ? row.First.Min : row.First.Max));

    /// <summary>The dual function at these duals, with the true cost curves: a valid cut however rough the solve was.</summary>
    private GridCut Cut(double[] duals, bool isLimit)
    {
        var prices = BusPrices(duals);
        var constant = Binding(duals).Sum(row => row.Dual * ((row.Dual > 0 ? row.Rule.Min : row.Rule.Max) + row.Rule.ShuntTerm));
        foreach (var unit in units)
        {
            var price = prices[unit.Bus];
            var mw = isLimit ? (price > 0 ? unit.MaxMw : unit.MinMw) : unit.OutputAt(price);
            constant += (isLimit ? 0 : unit.Cost.PerHour(mw)) - price * mw;
        }
        var steepest = nodeBuses.Select(bus => Math.Abs(prices[bus])).DefaultIfEmpty().Max();
        var scale = isLimit && steepest > 0 ? 1 / steepest : 1;
        return new(
            isLimit,
            scale * constant,
            scale * Binding(duals).Sum(row => row.Dual * row.Rule.LoadTerm),
            [.. nodeBuses.Select(bus => scale * prices[bus])]);
    }

    private FlowResult Explain(Demand demand, double[][] breakpoints, CancellationToken cancellation)
    {
        var (solution, angles) = SolveWithinLimits(demand, breakpoints, elastic: true, cancellation)
            ?? throw new InvalidOperationException("The power flow's linear program could not be solved.");
        var broken = program.Rules.Zip(solution.ShortMw).Where(row => Math.Abs(row.Second) > ToleranceMw / 10)
            .OrderBy(row => (row.First.Id >= network.Islands, -Math.Abs(row.Second))).ToArray();

        // On the very edge of what the grid can do, the first solve fails by rounding alone.
        if (broken.Length == 0)
            return Finish(demand, solution, angles);
        var causes = string.Join("; ", broken.Take(3).Select(row => network.Describe(row.First.Id, row.Second)));
        return new Shortfall(
            demand,
            Cut(solution.Duals, isLimit: true),
            broken.Length > 3 ? Invariant($"{causes}; and {broken.Length - 3} more limits") : causes);
    }

    private Dispatch Finish(Demand demand, ProgramSolution solution, double[] angles)
    {
        // Where every unit of an island sits at a corner, a range of prices balances it. One more MWh costs the highest of them.
        var prices = BusPrices(solution.Duals);
        var lift = new double?[network.Islands];
        foreach (var island in units.Zip(solution.OutputMw).GroupBy(unit => network.IslandOf[unit.First.Bus]))
        {
            var dearer = island.Where(unit => unit.Second < unit.First.MaxMw - ToleranceMw)
                .Min(unit => (double?)unit.First.Slope(unit.Second, unit.Second + 2e-9) - prices[unit.First.Bus]);
            lift[island.Key] = Math.Max(0, dearer ?? 0);
        }
        var cost =
            units.Zip(solution.OutputMw, (unit, mw) => unit.Cost.PerHour(mw)).Sum()
            + solution.DrawMw.Zip(demand.CostPerMwh, (mw, price) => mw * price).Sum();
        return new(demand, Cut(solution.Duals, isLimit: false), cost, solution.OutputMw, solution.DrawMw, angles,
            [.. prices.Select((price, bus) => price + lift[network.IslandOf[bus]])], Response(solution, prices).Bends(nodeBuses));
    }
}
