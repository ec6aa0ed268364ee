using Headwater.Model;

namespace Headwater.Forward;

internal enum LawForm
{
    Linear,
    Cubic,
    General,
}

/// <summary>
/// The flux ∫c du or the reaction f, prepared for the kernels, so that a formula and a delegate cost the same.
/// With z = u − anchor it is Offset + z·Q(x, z). Q is a polynomial in z with coefficients at each node where a low
/// degree fits; otherwise the law is a mix of a few finely tabulated profiles.
/// </summary>
internal sealed class StateLaw
{
    public const int TablePieces = 4096;
    private const int Probes = 16;
    private const int HighestDegree = 7;
    private const double Tolerance = 1e-6;

    private StateLaw(int nodes) => (Offset, Steepest) = (new double[nodes], new double[nodes]);

    /// <summary>The law at the anchor, at each inside node.</summary>
    public double[] Offset { get; }

    /// <summary>The largest size of the law's slope over the range, at each inside node.</summary>
    public double[] Steepest { get; }

    /// <summary>Q's coefficients from the constant up, at each inside node. A tabulated law has only the constant, zero.</summary>
    public double[][] Coefficients { get; private set; } = [];

    /// <summary>Each profile at evenly spaced values over the range, with its share at each inside node. None for a polynomial.</summary>
    public (double[] Values, double[] Shares)[] Tables { get; private set; } = [];

    public LawForm Form => Tables.Length > 0 || Coefficients.Length > 3 ? LawForm.General : Coefficients.Length > 1 ? LawForm.Cubic : LawForm.Linear;

    public static StateLaw Flux(Mesh mesh, StateRange range) => Prepare(mesh, mesh.Problem.Speed, range, integrate: true);

    public static StateLaw Reaction(Mesh mesh, StateRange range) => Prepare(mesh, mesh.Problem.Reaction, range, integrate: false);

    private static StateLaw Prepare(Mesh mesh, Term? term, StateRange range, bool integrate)
    {
        var nodes = mesh.Inside.Length;
        var law = new StateLaw(nodes) { Coefficients = [new double[nodes]] };
        if (term is null)
        {
            Array.Fill(law.Coefficients[0], integrate ? 1 : 0);
            Array.Fill(law.Steepest, integrate ? 1 : 0);
            return law;
        }

        var probes = Spread(range, term.Varies ? Probes : 1);
        var separation = new Separation(term, mesh.Points, probes);
        var profiles = Array.ConvertAll(separation.Pivots, pivot => Profile(term, pivot));
        var polynomials = Array.ConvertAll(profiles, profile => Polynomial(profile, range));
        if (Array.TrueForAll(polynomials, polynomial => polynomial is not null))
        {
            law.Coefficients = Combine(polynomials!, separation.Weights, nodes, integrate);
        }
        else
        {
            law.Tables = [.. profiles.Select((profile, r) => (Table(profile, range, integrate), separation.Weights[r]))];
        }

        for (var r = 0; r < profiles.Length && !integrate; r++)
        {
            AddScaled(law.Offset, profiles[r](range.Anchor), separation.Weights[r]);
        }

        law.FindSteepest(profiles, separation.Weights, probes, integrate);
        return law;
    }

    private static Func<double, double> Profile(Term term, Point pivot) =>
        u => term.At(pivot, u) is var value && double.IsFinite(value) ? value : throw term.Undefined(pivot, u);

    private static double[] Spread(StateRange range, int pieces) =>
        [.. Enumerable.Range(0, pieces + 1).Select(k => k == pieces ? range.High : range.Low + (range.High - range.Low) * k / pieces)];

    /// <summary>The coefficients in z of the lowest-degree interpolant that matches the profile, or null.</summary>
    private static double[]? Polynomial(Func<double, double> profile, StateRange range)
    {
        var checks = Spread(range, 256);
        var values = Array.ConvertAll(checks, u => profile(u));
        var allowed = Tolerance * values.Max(Math.Abs);
        for (var degree = 0; degree <= HighestDegree; degree++)
        {
            var nodes = new double[degree + 1];
            for (var k = 0; k <= degree; k++)
            {
                nodes[k] = range.Low + (range.High - range.Low) * (1 + Math.Cos(Math.PI * (k + 0.5) / (degree + 1))) / 2;
            }

            var coefficients = Interpolant(Array.ConvertAll(nodes, u => u - range.Anchor), Array.ConvertAll(nodes, u => profile(u)));
            var fits = true;
            for (var i = 0; i < checks.Length && fits; i++)
            {
                var value = 0.0;
                for (var k = degree; k >= 0; k--)
                {
                    value = value * (checks[i] - range.Anchor) + coefficients[k];
                }

                fits = Math.Abs(value - values[i]) <= allowed;
            }

            if (fits)
            {
                return coefficients;
            }
        }

        return null;
    }

    /// <summary>Divided differences, then multiplied out into powers, both in place.</summary>
    private static double[] Interpolant(double[] z, double[] values)
    {
        for (var order = 1; order < z.Length; order++)
        {
            for (var k = z.Length - 1; k >= order; k--)
            {
                values[k] = (values[k] - values[k - 1]) / (z[k] - z[k - order]);
            }
        }

        for (var order = z.Length - 2; order >= 0; order--)
        {
            for (var k = order; k < z.Length - 1; k++)
            {
                values[k] -= z[order] * values[k + 1];
            }
        }

        return values;
    }

    private static double[][] Combine(double[][] polynomials, double[][] shares, int nodes, bool integrate)
    {
        var first = integrate ? 0 : 1;
        var count = Math.Max(1, polynomials.Select(polynomial => polynomial.Length - first).DefaultIfEmpty().Max());
        var coefficients = Enumerable.Range(0, count).Select(_ => new double[nodes]).ToArray();
        for (var r = 0; r < polynomials.Length; r++)
        {
            for (var power = first; power < polynomials[r].Length; power++)
            {
                AddScaled(coefficients[power - first], polynomials[r][power] / (integrate ? power + 1 : 1), shares[r]);
            }
        }

        return coefficients;
    }

    private static double[] Table(Func<double, double> profile, StateRange range, bool integrate)
    {
        var (at, table) = (Spread(range, TablePieces), new double[TablePieces + 1]);
        for (var k = 0; k <= TablePieces; k++)
        {
            table[k] = !integrate ? profile(at[k]) - profile(range.Anchor)
                : k > 0 ? table[k - 1] + (at[k] - at[k - 1]) * profile((at[k] + at[k - 1]) / 2)
                : 0;
        }

        return table;
    }

    private static void AddScaled(double[] sum, double factor, double[] values)
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * values[i];
        }
    }

    private void FindSteepest(Func<double, double>[] profiles, double[][] shares, double[] probes, bool integrate)
    {
        var slope = new double[Steepest.Length];
        for (var k = integrate ? 0 : 1; k < probes.Length; k++)
        {
            Array.Clear(slope);
            for (var r = 0; r < profiles.Length; r++)
            {
                var value = profiles[r](probes[k]);
                AddScaled(slope, integrate ? value : (value - profiles[r](probes[k - 1])) / (probes[k] - probes[k - 1]), shares[r]);
            }

            for (var i = 0; i < slope.Length; i++)
            {
                Steepest[i] = Math.Abs(slope[i]) > Steepest[i] ? Math.Abs(slope[i]) : Steepest[i];
            }
        }
    }
}
