using Headwater.Model;
using Headwater.Numerics;
using Headwater.Reduction;

namespace Headwater.Tests.Reduction;

public sealed class ReductionTests
{
    private const double End = TimeBasis.End;

    [Theory]
    [InlineData(1)]
    [InlineData(25)]
    [InlineData(150)]
    public void The_basis_is_orthonormal(int truncation)
    {
        var (basis, rule) = (new TimeBasis(truncation), Quadrature.Gauss(truncation + 1, End));
        var values = Array.ConvertAll(rule.Points, basis.Values);
        for (var m = 0; m <= truncation; m++)
        {
            for (var n = 0; n <= m; n++)
            {
                Assert.Equal(m == n ? 1 : 0, Enumerable.Range(0, rule.Count).Sum(q => rule.Weights[q] * Math.Exp(-2 * rule.Points[q]) * values[q][m] * values[q][n]), 1e-10);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(1.5)]
    public void The_slopes_are_the_derivatives(double t)
    {
        var basis = new TimeBasis(14);
        for (var n = 0; n < basis.Count; n++)
        {
            Assert.Equal((basis.Values(t + 1e-6)[n] - basis.Values(t - 1e-6)[n]) / 2e-6, basis.Slopes(t)[n], 1e-4);
        }
    }

    [Theory]
    [InlineData(20)]
    [InlineData(65)]
    [InlineData(278)]
    [InlineData(5000)]
    public void The_condensed_rule_repeats_the_trapezoidal_rule_with_its_error(int samples)
    {
        var basis = new TimeBasis(30);
        double Integrand(double t) => Math.Exp(-2 * t) * Math.Pow(basis.Values(t)[30], 2);
        var plain = Enumerable.Range(0, samples).Sum(i => Integrand(End * i / (samples - 1)) * (i % (samples - 1) == 0 ? 0.5 : 1)) * End / (samples - 1);
        var rule = Quadrature.Trapezoid(samples, 32, End);

        Assert.True(Math.Abs(plain - 1) > 1e-4);
        Assert.Equal(plain, rule.Points.Zip(rule.Weights, (t, w) => w * Integrand(t)).Sum(), 1e-7);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void A_singular_kernel_is_convolved_accurately(double power)
    {
        // Ψ₀ = eᵗ/√T, so the factor e^lag leaves the integral of a pure power.
        var result = new Convolution(new TimeBasis(13)).At(1.2, lag => Math.Pow(lag, -power) * Math.Exp(lag));
        Assert.Equal(Math.Exp(1.2) / Math.Sqrt(End) * Math.Pow(1.2, 1 - power) / (1 - power), result[0], 1e-6);
    }

    [Fact]
    public void The_plateau_needs_three_small_drops_in_a_row()
    {
        Assert.Equal(5, Truncation.Plateau([1, 0.5, 0.499, 0.498, 0.1, 0.099, 0.098, 0.097, 0.096]));
        Assert.Equal(5, Truncation.Plateau([1, 0.8, 0.6, 0.4, 0.2]));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(1_000_000)]
    public void Uneven_times_with_a_gap_and_a_late_start_give_the_exact_modes(int samples)
    {
        var (basis, random) = (new TimeBasis(6), new Random(2));
        double[] times = [.. Enumerable.Range(0, samples).Select(_ => End * random.NextDouble()).Where(t => t is > 0.2 and (< 0.7 or > 1)).Order()];
        var record = new WeightedRecord(new Series("a", default, times, Array.ConvertAll(times, t => basis.Values(t)[4])), 1);
        var (gram, moments) = (new double[basis.Count * basis.Width], new double[basis.Width]);
        new Projector(basis, asPublished: true).AddMisfit(record, 1, gram, moments);
        using var team = new Team(1);
        var residuals = Truncation.Residuals([record], asPublished: false, team);

        Assert.InRange(gram[0], 0.63, 0.7);
        Assert.All(Enumerable.Range(0, basis.Count), m => Assert.Equal(gram[m * basis.Width + 4], moments[m], 1e-4));
        Assert.True(residuals[2] > 0.1 && residuals[3] < 0.005);
    }
}
