using Headwater.Forward;
using Headwater.Model;

namespace Headwater.Tests.Forward;

public class MemoryTests
{
    /// <summary>Where the state is uniform it obeys u′ = −α∗u, which a plain sum over all earlier steps solves.</summary>
    [Theory]
    [InlineData("3*exp(-t)")]
    [InlineData("-2*exp(-3*t) + 0.5*exp(-0.1*t)")]
    [InlineData("4*cos(7*t)")]
    [InlineData("6*t*exp(-2*t)")]
    [InlineData("2")]
    [InlineData("3*exp(-(t - 0.4)^2/0.02)")]
    [InlineData("2*(t < 0.3)")]
    [InlineData("2/(1 + 5*x*t)^(1 + x)")]
    public void Any_kernel_matches_direct_convolution(string kernel)
    {
        const int Steps = 3000;
        var (alpha, u) = (Formula.OfTime(kernel), new double[Steps + 1]);
        double[] lags = [.. Enumerable.Range(0, Steps).Select(j => alpha(new(0.7), (j + 0.5) / Steps))];
        var (before, now) = (0.0, 0.0);
        u[0] = 1;
        for (var n = 0; n < Steps; n++)
        {
            (u[n + 1], before, now) = (u[n] - (1.5 * now - 0.5 * before) / Steps, now, 0);
            for (var j = 0; j <= n; j++)
            {
                now += lags[j] * (u[n - j] + u[n + 1 - j]) / (2 * Steps);
            }
        }

        // The flow is fast only beyond the point that is watched, where it makes the steps short.
        var problem = new TransportProblem(Domain.Interval(0, 1, 101), 1) { Flow = p => new(p.X > 0.95 ? 1 : 1e-9), Memory = alpha };
        Assert.Equal(u[Steps], Simulation.States(problem, _ => 1, [1], cancellation: TestContext.Current.CancellationToken)[0].Values[70], 1e-3);
    }

    [Theory]
    [InlineData("0.5*exp(-t)", 1)]
    [InlineData("cos(5*t)", 2)]
    [InlineData("0.4*t^(-1/2)", 12)]
    [InlineData("0.1*t^(-0.9)", 14)]
    public void The_states_stay_few_however_many_steps_there_are(string kernel, int most)
    {
        var term = new Term("memory", "t", 1, Formula.OfTime(kernel), 1, 1);
        foreach (var steps in new[] { 100, 20_000 })
        {
            var fit = MemoryRealization.Fit([MemoryWeights.At(term, default, 1.5 / steps, steps)[1..]], 1e-4);
            Assert.InRange(fit.States, 1, most);
            Assert.InRange(fit.Error, 0, 1e-4);
        }
    }

    [Fact]
    public void A_singular_kernel_is_integrated_exactly()
    {
        var weights = MemoryWeights.At(new Term("memory", "t", 1, Formula.OfTime("t^(-0.9)"), 1, 1), default, 1, 2);
        Assert.Equal(1 / 0.1 - 1 / 1.1, weights[0], 1e-4);
    }

    [Fact]
    public void Storage_delays_the_mean_arrival_by_its_capacity()
    {
        var problem = new TransportProblem(Domain.Interval(0, 1), 4) { Flow = _ => new(1), Reaction = Formula.OfState("0.5*8*u"), Memory = Formula.OfTime("-0.5*64*exp(-8*t)") };
        var outlet = Simulation.Run(problem, p => Math.Exp(-200 * Math.Pow(p.X - 0.3, 2)), cancellation: TestContext.Current.CancellationToken).Sensors[0];
        Assert.Equal(Math.Sqrt(Math.PI / 200), outlet.Values.Sum() * outlet.Times[1], 1e-4);
        Assert.Equal(0.7 * 1.5, outlet.Values.Zip(outlet.Times, (u, t) => u * t).Sum() / outlet.Values.Sum(), 2e-3);
    }

    [Fact]
    public void A_kernel_with_no_integral_is_refused()
    {
        var problem = new TransportProblem(Domain.Interval(0, 1), 1) { Flow = _ => new(1), Memory = Formula.OfTime("1/t") };
        Assert.Equal("equation.memory", Assert.Throws<InvalidInputException>(() => Simulation.Run(problem, _ => 1, cancellation: TestContext.Current.CancellationToken)).Key);
    }

    [Fact]
    public void A_kernel_too_rough_to_follow_is_warned_of()
    {
        var problem = new TransportProblem(Domain.Interval(0, 1, 301), 1) { Flow = _ => new(1), Memory = Formula.OfTime("60*sign(sin(300*t^2))") };
        Assert.Contains(Simulation.Run(problem, _ => 1, cancellation: TestContext.Current.CancellationToken).Warnings, warning => warning.Code == "kernel-fit");
    }
}
