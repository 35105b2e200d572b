namespace Wattpath.Core.Supply.Sites;

/// <summary>How a <see cref="SiteGuide"/> follows a load.</summary>
/// <param name="Firmness">By how many times its usual price a MWh gets dearer, where the battery strays by all the site's power.</param>
/// <param name="PeakFirmness">The same for passing the agreed peak, in units of the peak price spread over the horizon.</param>
/// <param name="Give">The prices move as if neither firmness were above this, which evens out a noisy load.</param>
internal readonly record struct GuideStep(double Firmness, double PeakFirmness, double Give = double.PositiveInfinity)
{
    public static GuideStep First { get; } = new(1, 1);

    /// <summary>As an annealing goes from 0 to 1. The peak ends nearly as sharp as it is; a firm battery would stop all moves.</summary>
    public static GuideStep Cooled(double progress) =>
        new(0.5 * Math.Pow(6, Math.Min(1, progress)), 10 * Math.Pow(300, Math.Min(1, progress)), Give: 2);
}
