using Headwater.Model;

namespace Headwater.Forward;

/// <summary>The values of u over which c and f are prepared.</summary>
/// <param name="Low">The smallest.</param>
/// <param name="High">The largest.</param>
/// <param name="LowLimit">Below this c is not positive, or c or f is undefined. Minus infinity where no such limit was met.</param>
/// <param name="HighLimit">The same above.</param>
internal readonly record struct StateRange(double Low, double High, double LowLimit, double HighLimit)
{
    private const int Probes = 8;

    /// <summary>The value about which the laws are expanded.</summary>
    public double Anchor => Math.Clamp(0, Low, High);

    /// <summary>
    /// Values that the state is known to take, where c and f must be valid, widened by up to
    /// a margin on each side as far as they stay valid.
    /// </summary>
    public static StateRange Around(Mesh mesh, double low, double high, double lowMargin, double highMargin)
    {
        var laws = new Laws(mesh);
        for (var k = 0; k <= Probes; k++)
        {
            if (laws.Fault(low + (high - low) * k / Probes) is { } fault)
            {
                throw fault;
            }
        }

        var (below, lowIsLimit) = laws.Reach(low, -lowMargin);
        var (above, highIsLimit) = laws.Reach(high, highMargin);
        return new StateRange(below, above, lowIsLimit ? below : double.NegativeInfinity, highIsLimit ? above : double.PositiveInfinity);
    }

    /// <summary>The smallest and largest value that g takes on the inflow, or null if nothing flows in.</summary>
    public static (double Low, double High)? OfInflow(Mesh mesh, double horizon)
    {
        Point[] points = [.. mesh.Points.Where((_, i) => mesh.Kinds[mesh.Inside[i]] == NodeKind.Inflow)];
        if (points.Length == 0 || mesh.Problem.Inflow is not { } inflow)
        {
            return points.Length == 0 ? null : (0, 0);
        }

        points = inflow.VariesInSpace ? points : points[..1];
        var (sampler, values) = (inflow.On(points), new double[points.Length]);
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        var count = inflow.Varies && horizon > 0 ? Math.Clamp(100_000 / points.Length, 64, 4096) : 1;
        for (var k = 0; k <= count; k++)
        {
            sampler.Evaluate(horizon * k / count, values);
            for (var i = 0; i < values.Length; i++)
            {
                (low, high) = double.IsFinite(values[i])
                    ? (Math.Min(low, values[i]), Math.Max(high, values[i]))
                    : throw inflow.Undefined(points[i], horizon * k / count);
            }
        }

        return (low, high);
    }

    /// <summary>The error for a state that has passed a limit, or null if c and f are valid there after all.</summary>
    public static InvalidInputException? Fault(Mesh mesh, double value) => new Laws(mesh).Fault(value);

    /// <summary>Whether values lie within the range, but for a scheme's small overshoots.</summary>
    public bool Holds(double low, double high) => low >= Low - 0.02 * (High - Low) && high <= High + 0.02 * (High - Low);

    private sealed class Laws
    {
        private readonly List<(Term Term, Point[] Points, Term.Sampler Sampler, double Above)> terms = [];

        public Laws(Mesh mesh)
        {
            foreach (var (term, above) in new[] { (mesh.Problem.Speed, 0), (mesh.Problem.Reaction, double.NegativeInfinity) })
            {
                if (term is not null)
                {
                    var points = term.VariesInSpace ? mesh.Points : mesh.Points[..1];
                    terms.Add((term, points, term.On(points), above));
                }
            }
        }

        public InvalidInputException? Fault(double u)
        {
            foreach (var (term, points, sampler, above) in terms)
            {
                var values = new double[points.Length];
                sampler.Evaluate(u, values);
                for (var i = 0; i < values.Length; i++)
                {
                    if (!double.IsFinite(values[i]) || values[i] <= above)
                    {
                        return double.IsFinite(values[i])
                            ? term.Invalid(points[i], u, "It must be positive for every value that u takes; put the direction in the flow")
                            : term.Undefined(points[i], u);
                    }
                }
            }

            return null;
        }

        /// <summary>How far the laws stay valid from a valid value, and whether they stopped the search.</summary>
        public (double Value, bool IsLimit) Reach(double from, double distance)
        {
            for (var k = 1; k <= Probes / 2; k++)
            {
                var step = distance / (Probes / 2);
                if (Fault(from + k * step) is not null)
                {
                    var valid = from + (k - 1) * step;
                    for (var halving = 0; halving < 6; halving++)
                    {
                        step /= 2;
                        valid += Fault(valid + step) is null ? step : 0;
                    }

                    return (valid, true);
                }
            }

            return (from + distance, false);
        }
    }
}
