using Headwater.Benchmarks;
using static Headwater.Benchmarks.ExactCases;

namespace Headwater.Tests.Diagnostics;

public class ObservabilityTests
{
    private static readonly TransportProblem Reach = ShortRecord().Problem;

    [Fact]
    public void A_short_record_sees_its_share_and_says_how_much_longer_to_record()
    {
        var coverage = Check(Reach);
        Assert.Equal(0.6, coverage.ObservedFraction, 0.01);
        Assert.Contains("record 20 longer, until t = 50", Assert.Single(coverage.Warnings).Message);
    }

    [Fact]
    public void A_late_start_and_a_gap_hide_what_passes_in_them()
    {
        var coverage = Check(Reach, Recording(new(80), [.. Even(30, 150).Where(t => t is >= 5 and (<= 12 or >= 20))], _ => 1));
        double[] seen = [.. Enumerable.Range(0, 121).Where(node => coverage.Observed[node]).Select(node => Reach.Domain.Position(node).X)];
        Assert.All(seen, x => Assert.True(x is (> 19 and < 41) or (> 55 and < 71)));
        Assert.Equal(0.34, coverage.ObservedFraction, 0.02);
        Assert.Contains("during a gap", coverage.Warnings[0].Message);
        Assert.Contains("no sensor downstream", coverage.Warnings[0].Message);
    }

    [Fact]
    public void A_full_outflow_sees_all_that_leaves_in_time_on_any_grid()
    {
        static TransportProblem Square(int nodes) => new(new Domain(new Axis(0, 1, nodes), new Axis(0, 1, nodes)), 0.5) { Flow = _ => new(1, 0.5) };
        Sensor[] screen = [.. Even(1, 30).SelectMany(s => new[] { new Sensor("a", new(1, s)), new Sensor("b", new(s, 1)) })];
        Assert.Equal(1 - 0.5 * 0.75, Check(Square(61)).ObservedFraction, 0.02);
        Assert.Equal(1 - 0.5 * 0.75, Check(Square(151), screen).ObservedFraction, 0.02);
    }

    [Fact]
    public void A_well_sees_a_line_and_dispersion_widens_it()
    {
        TransportProblem Aquifer(double dispersion) => new(Puff().Problem.Domain, 320) { Flow = _ => new(0.5, 0), Dispersion = _ => dispersion };
        var well = new Sensor("well", new(130, 0));
        Assert.Equal(53.0 / (81 * 41), Check(Aquifer(0), well).ObservedFraction, 0.002);

        // Two standard deviations to each side of a path of 130 m, at 0.5 m a day.
        Assert.Equal(4 * Math.Sqrt(2 * 0.1 * 260) * 130 * 2 / 3 / 20_000, Check(Aquifer(0.1), well).ObservedFraction, 0.02);
    }

    [Fact]
    public void An_eddy_is_unobserved_and_breaks_nothing()
    {
        var problem = new TransportProblem(new Domain(new Axis(-1, 1, 41), new Axis(-1, 1, 41)), 4)
        {
            Flow = p => new(1 - 16 * p.Y * Bell(double.Hypot(p.X, p.Y), 0.25), 16 * p.X * Bell(double.Hypot(p.X, p.Y), 0.25)),
        };
        static double Truth(Point p) => Bell(double.Hypot(p.X - 0.3, p.Y - 0.65), 0.12);
        var token = TestContext.Current.CancellationToken;
        var sensors = Simulation.Run(problem, Truth, options: new() { FinerThanInversion = true, Noise = 0.02 }, cancellation: token).Sensors;
        var result = Reconstruction.Run(problem, sensors, cancellation: token);
        Assert.False(result.Coverage.Observed[20 * 41 + 21]);
        Assert.Contains("trapped", Assert.Single(result.Warnings).Message);
        Assert.InRange(ExactCase.Error(result.Initial, Truth), 0, 0.05);
    }

    [Fact]
    public void What_cannot_work_is_refused_with_the_reason()
    {
        Assert.Contains("downstream", Refusal(() => Check(Reach, new Sensor("upstream", new(0)))));
        Assert.Contains("outside the domain", Refusal(() => Check(Reach, new Sensor("far", new(101)))));
        Assert.Contains("zero everywhere", Refusal(() => Check(new(Reach.Domain, 1) { Flow = _ => new(0) })));
        Assert.Contains("No sensor records while", Refusal(() => Reconstruction.Run(Reach, [Recording(new(10), [20, 21, 22], _ => 1)], cancellation: TestContext.Current.CancellationToken)));
    }

    private static Coverage Check(TransportProblem problem, params Sensor[] sensors) =>
        Reconstruction.Check(problem, sensors, cancellation: TestContext.Current.CancellationToken);

    private static string Refusal(Func<object> run) => Assert.Throws<InvalidInputException>(run).Message;
}
