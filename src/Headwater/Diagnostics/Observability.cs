using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Diagnostics;

/// <summary>Which nodes the sensors see, and why they miss the others.</summary>
internal sealed class Observability
{
    private const int Block = 256;
    private readonly Mesh mesh;
    private readonly (Sight Sight, double Arrival)[] sights;

    public Observability(Mesh mesh, IReadOnlyList<Series> sensors, double background, Team team)
    {
        this.mesh = mesh;
        var (lines, found) = (new Sightlines(mesh, sensors, background), new (Sight, double)[mesh.Inside.Length]);
        team.For((found.Length + Block - 1) / Block, block =>
        {
            team.Cancellation.ThrowIfCancellationRequested();
            for (var i = block * Block; i < Math.Min(found.Length, (block + 1) * Block); i++)
            {
                found[i] = lines.From(mesh.Inside[i]);
            }
        });
        sights = found;
        Observed = new bool[mesh.Grid.Count];
        for (var i = 0; i < sights.Length; i++)
        {
            Observed[mesh.Inside[i]] = sights[i].Sight == Sight.Seen;
        }

        if (!Any(sight => sight > Sight.Trapped))
        {
            throw new InvalidInputException("sensors", "No sensor lies downstream of any part of the domain, so nothing is observed. Check the sensors' positions and the sign of the flow.");
        }
    }

    /// <summary>For each node of the grid.</summary>
    public bool[] Observed { get; }

    /// <summary>Refuses records that miss everything that passes the sensors.</summary>
    public void RequireSomething()
    {
        if (!Any(sight => sight == Sight.Seen))
        {
            throw new InvalidInputException("data", $"No sensor records while any of the initial state passes it, so nothing is observed. {Reasons()} Check the start time and the units of time and flow.");
        }
    }

    public Coverage ToCoverage()
    {
        var fraction = Share(Sight.Seen);
        return new Coverage
        {
            Observed = [.. Observed],
            ObservedFraction = fraction,
            Warnings = fraction >= 0.995 ? [] : [new Warning("unobserved", $"{Percent(1 - fraction)} of the domain is not observed; values there are only the background. {Reasons()}")],
        };
    }

    private static string Percent(double share) => share < 0.0095 ? Text.Of($"{share * 100:0.0#} %") : Text.Of($"{share * 100:F0} %");

    /// <summary>The inflow's own nodes do not count: their values are given.</summary>
    private bool Any(Func<Sight, bool> wanted) =>
        sights.Where((item, i) => wanted(item.Sight) && mesh.Kinds[mesh.Inside[i]] != NodeKind.Inflow).Any();

    private double Share(Sight sight) => (double)sights.Count(item => item.Sight == sight) / sights.Length;

    private string Reasons() => string.Join(" ", new[] { Sight.Late, Sight.Missed, Sight.NoSensor, Sight.Trapped }
        .Where(sight => Share(sight) > 0.02 * (1 - Share(Sight.Seen)))
        .Select(sight => $"{Percent(Share(sight))} " + sight switch
        {
            Sight.Late => $"reaches a sensor only after its record ends: {Longer()}.",
            Sight.Missed => "passes a sensor before its record starts or during a gap: start earlier, or add a sensor further downstream.",
            Sight.NoSensor => "has no sensor downstream: add one on the paths that leave it.",
            _ => "is trapped in an eddy or at a stagnation point: only a sensor within it can see it.",
        }));

    private string Longer()
    {
        var arrivals = sights.Where(item => item.Sight == Sight.Late).Select(item => item.Arrival * mesh.Problem.TimeScale).Order().ToArray();
        var end = mesh.Problem.User.EndTime;

        // Paths that graze a stagnation point take for ever, and would make the advice useless.
        var (until, part) = arrivals[^1] > 3 * arrivals[arrivals.Length * 9 / 10] ? (arrivals[arrivals.Length * 9 / 10], "nine tenths of it") : (arrivals[^1], "it");
        return until > end
            ? Text.Of($"record {Rounded(until - end)} longer, until t = {Rounded(until)}, to see {part}")
            : Text.Of($"keep each sensor recording until t = {Rounded(until)} to see {part}");

        static double Rounded(double value) => double.Parse(Text.Of($"{value:G3}"), System.Globalization.CultureInfo.InvariantCulture);
    }
}
