using Headwater.Carleman;
using Headwater.Model;
using static Headwater.Tests.Carleman.Experiment;

namespace Headwater.Tests.Carleman;

public sealed class StageTests
{
    private static readonly Func<Point, double> Pulse = p => Math.Exp(-12 * (p.X - 0.1) * (p.X - 0.1));
    private static readonly Func<Point, double> Blob = p => Math.Exp(-8 * p.Dot(p));

    [Theory]
    [InlineData("gaussians", 0.06)]
    [InlineData("disk", 0.6)]
    public void Independent_data_are_reconstructed(string name, double bound)
    {
        var result = new Experiment(PaperProblem(61), ReadSensors(Repository.Shared($"cases/{name}-independent.csv"))).Run();
        Assert.InRange(Error(result.Initial!, [.. Rows(Repository.Shared($"cases/{name}-truth.csv")).Select(row => row[2])]), 0, bound);
    }

    [Theory]
    [InlineData(-1, 2.2, "1 + 0.1*u", "0", "0", "0", 0)]
    [InlineData(1, 2.2, "1", "0", "0.5*t^(-0.5)", "0", 0)]
    [InlineData(1, 4, "1", "0.5*400*u", "-0.5*400^2*exp(-400*t)", "0", 0)]
    [InlineData(1, 2.2, "1", "0", "exp(-(3 + 2*x)*t)", "0", 0)]
    [InlineData(1, 2.2, "1", "u^1.5", "0", "0", 0)]
    [InlineData(1, 3, "1", "0", "0", "sin(2*t)^2", 0)]
    [InlineData(1, 2.2, "1 + 0.1*u", "0", "0", "0", 0.01)]
    [InlineData(1, 40, "1", "0", "0", "0", 0)]
    public void Every_term_of_the_equation_is_inverted(double flow, double end, string speed, string reaction, string memory, string inflow, double dispersion)
    {
        var experiment = Simulate(
            new TransportProblem(Box(81), end)
            {
                Flow = _ => new(flow),
                Speed = Formula.OfState(speed),
                Reaction = Formula.OfState(reaction),
                Memory = Formula.OfTime(memory),
                Inflow = Formula.OfTime(inflow),
                Dispersion = dispersion > 0 ? _ => dispersion : null,
            },
            Pulse,
            0.01);
        var result = experiment.Run();

        // Storage that fills at once takes its share before the modes can see it.
        Assert.True(result.Picard.Converged);
        Assert.InRange(experiment.Error(result, p => Pulse(p) / (reaction.Contains("400") ? 1.5 : 1)), 0, 0.08);
    }

    [Fact]
    public void A_strong_linear_reaction_needs_no_Picard_steps()
    {
        var problem = new TransportProblem(Box(81), 2.2) { Flow = _ => new(1), Reaction = (_, u) => 8 * u };
        var picard = Simulate(problem, Pulse).Run().Picard;
        Assert.True(picard.Converged && picard.Changes[1] < 0.02);
    }

    [Fact]
    public void The_Picard_changes_contract()
    {
        var changes = Simulate(PaperProblem(25), Blob, 0.05, Preset.Paper).Run(AsPublished with { Lambda = 3, Tolerance = 1e-7 }).Picard.Changes;
        Assert.True(changes.Length >= 5);
        Assert.All(changes.Zip(changes.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0, 0.5));
    }

    [Fact]
    public void The_error_from_noise_falls_in_proportion_to_it()
    {
        double[] Solve(double noise) => Simulate(PaperProblem(21), Blob, noise).Run(new() { Truncation = 10, Tolerance = 1e-6 }).Initial!;
        var clean = Solve(0);
        double[] errors = [Error(Solve(0.16), clean), Error(Solve(0.04), clean), Error(Solve(0.01), clean)];

        Assert.InRange(errors[0] / errors[1], 3.5, 4.5);
        Assert.InRange(errors[1] / errors[2], 3.5, 4.5);
    }

    [Theory]
    [InlineData(Preset.Auto)]
    [InlineData(Preset.Paper)]
    public void The_bits_do_not_depend_on_the_threads(Preset preset)
    {
        var experiment = Simulate(PaperProblem(33), Blob, 0.05, preset);
        var options = new ReconstructionOptions { Preset = preset, Truncation = 8, MaxIterations = 2 };
        var alone = experiment.Run(options).Initial!;

        Assert.Equal(alone, experiment.Run(options, threads: 2).Initial);
        Assert.Equal(alone, experiment.Run(options, threads: 4).Initial);
    }

    [Fact]
    public void Units_and_the_scale_of_a_weight_do_not_matter()
    {
        var plain = Simulate(new TransportProblem(Box(21, 17), 2) { Flow = _ => new(1, 0.5), Speed = (_, u) => 1 + 0.1 * u }, Blob, 0.02);
        var problem = new TransportProblem(new Domain(new Axis(5e6, 5e6 + 2000, 21), new Axis(0, 2, 17)), 2e5) { Flow = _ => new(10, 0.005), Speed = (_, u) => 1e-3 + 1e16 * u };
        Sensor[] sensors = [.. plain.Sensors.Select(s =>
            new Sensor("", new(5e6 + 1000 * (s.Position.X + 1), s.Position.Y + 1), [.. s.Times.Select(t => t * 1e5)], [.. s.Values.Select(u => u * 1e-20)]))];
        var scaled = new Experiment(problem, sensors, 1e-20).Run(new() { Weight = p => p.X + 500 * p.Y });

        Assert.InRange(Error(scaled.Initial!, plain.Run().Initial!), 0, 1e-3);
    }

    [Fact]
    public void A_gap_is_missing_data_and_not_zero()
    {
        // Each sensor misses the pulse's peak or flank, which the other one sees.
        Sensor Logger(double x, double from, double to)
        {
            double[] times = [.. Enumerable.Range(0, 400).Select(k => 2.2 * (k * 0.618034 % 1)).Where(t => t < from || t > to)];
            return new Sensor("", new(x), times, [.. times.Select(t => Pulse(new(x - t)))]);
        }

        var experiment = new Experiment(new TransportProblem(Box(101), 2.2) { Flow = _ => new(1) }, [Logger(0.713, 0.5, 0.8), Logger(1, 0.3, 0.6)]);
        Assert.InRange(experiment.Error(experiment.Run(), Pulse), 0, 0.05);
    }

    [Fact]
    public void A_turning_flow_in_an_irregular_domain_gets_a_travel_time_weight()
    {
        var ring = new Domain(new Axis(-1, 1, 33), new Axis(-1, 1, 33)) { Inside = p => p.Length is > 0.35 and < 1 && !(p.X > 0 && p.Y < 0) };
        double Truth(Point p) => Math.Exp(-8 * Math.Pow(p.Plus(new(0.5, -0.5)).Length, 2));
        var experiment = Simulate(new TransportProblem(ring, 4.8) { Flow = p => new(-p.Y, p.X) }, Truth);
        var result = experiment.Run();

        Assert.Equal("travel-time", result.Choices.Single(choice => choice.Name == "weight").Value);
        Assert.Equal(0, result.Initial![0]);
        Assert.InRange(experiment.Error(result, Truth), 0, 0.25);
    }

    [Fact]
    public void A_trapped_flow_breaks_nothing()
    {
        var problem = new TransportProblem(Box(17, 17), 2) { Flow = p => new(-p.Y, p.X) };
        Assert.All(Simulate(problem, Blob, sensors: [new("a", new(0.3, 0))]).Run(firstGuess: true).Initial!, u => Assert.InRange(u, -3, 3));
    }

    [Fact]
    public void Three_dimensions_are_solved_on_a_coarser_grid()
    {
        static double Wide(Point p) => Math.Exp(-4 * p.Dot(p));
        var experiment = Simulate(new TransportProblem(Box(17, 15, 13), 2) { Flow = _ => new(1, -0.5, 0.3) }, Wide);
        var result = experiment.Run(firstGuess: true);

        Assert.Equal([11, 11, 11], (int[])result.Choices.Single(choice => choice.Name == "carleman_grid").Value);
        Assert.InRange(experiment.Error(result, Wide), 0, 0.2);
    }

    [Fact]
    public void Data_beyond_the_range_of_a_positive_speed_give_no_result()
    {
        var data = Simulate(new TransportProblem(Box(41), 2) { Flow = _ => new(1) }, Pulse).Sensors;
        var result = new Experiment(new TransportProblem(Box(41), 2) { Flow = _ => new(1), Speed = (_, u) => 1 - 5 * u }, data).Run();

        Assert.Null(result.Initial);
        Assert.False(result.Picard.Converged);
        Assert.All(result.Picard.Changes, change => Assert.True(double.IsFinite(change)));
    }

    [Fact]
    public void A_cancelled_run_stops() =>
        Assert.ThrowsAny<OperationCanceledException>(() => Simulate(PaperProblem(9), Blob).Run(cancellation: new CancellationToken(true)));

    [Fact]
    public void The_rehearsal_runs_to_the_end() => Assert.Single(Rehearsal.Run().Record.Picard.Changes);

    [Fact]
    public void Bad_options_are_refused_by_their_keys()
    {
        static string? Key(ReconstructionOptions options) =>
            Assert.Throws<InvalidInputException>(() => CarlemanStage.Validate(Inputs.MeshOf(PaperProblem(9)), options)).Key;

        Assert.Equal("method.truncation", Key(new() { Truncation = 0 }));
        Assert.Equal("method.lambda", Key(new() { Lambda = double.NaN }));
        Assert.Equal("method.epsilon", Key(new() { Epsilon = -1 }));
        Assert.Equal("method.tolerance", Key(new() { Tolerance = 0 }));
        Assert.Equal("method.max_iterations", Key(new() { MaxIterations = 0 }));
        Assert.Equal("method.weight", Key(new() { Weight = p => -p.X }));
        Assert.Equal("method.weight", Key(new() { Weight = p => Math.Log(p.X) }));
    }

    [Fact]
    public void The_paper_preset_refuses_a_grid_that_it_cannot_hold()
    {
        var mesh = Inputs.MeshOf(new TransportProblem(Box(70, 70, 70), 1) { Flow = _ => new(1) });
        var options = new ReconstructionOptions { Preset = Preset.Paper, Truncation = 150 };
        Assert.SkipWhen(CarlemanStage.Bytes(mesh.Grid, options) < Resources.AvailableBytes, "This machine can hold it.");
        Assert.Contains("Use at most", Assert.Throws<InvalidInputException>(() => CarlemanStage.Validate(mesh, options)).Message);
    }
}
