using Wattpath.Core.Model;

namespace Wattpath.Core.Network;

/// <summary>A path at one period's rates, held as the stop that its search has reached and the route before that.</summary>
internal sealed class Route
{
    private readonly Route? before;
    private readonly Link? link;
    private readonly string stop;
    private readonly bool isBackward;

    /// <summary>The route that goes nowhere. A backward one grows from its node towards its source.</summary>
    public Route(string stop, bool isBackward = false) => (this.stop, this.isBackward) = (stop, isBackward);

    private Route(Route before, Link link, string stop, int period)
    {
        (this.before, this.link, this.stop, isBackward) = (before, link, stop, before.isBackward);
        HoursPerGb = before.HoursPerGb + link.HoursPerGb(period);
        PropagationHours = before.PropagationHours + link.PropagationHours;
        LengthKm = before.LengthKm + link.LengthKm;
    }

    public double HoursPerGb { get; }

    public double PropagationHours { get; }

    public double LengthKm { get; }

    public bool IsUp => double.IsFinite(HoursPerGb);

    public Route Then(Link next, string nextStop, int period) => new(this, next, nextStop, period);

    /// <summary>The same path at another period's rates.</summary>
    public Route At(int period)
    {
        var steps = Steps().Reverse().ToArray();
        return steps.Skip(1).Aggregate(steps[0], (route, step) => route.Then(step.link!, step.stop, period));
    }

    /// <summary>(9): the sum over the links of d / r + L / v.</summary>
    public double TransferHours(double dataGb) => dataGb * HoursPerGb + PropagationHours;

    /// <summary>From the source to the node.</summary>
    public string[] Stops()
    {
        string[] stops = [.. Steps().Select(step => step.stop)];
        if (!isBackward)
            Array.Reverse(stops);
        return stops;
    }

    private IEnumerable<Route> Steps()
    {
        for (var route = this; route is not null; route = route.before)
            yield return route;
    }
}
