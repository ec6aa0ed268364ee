using System.Globalization;
using Headwater.Carleman;
using Headwater.Model;
using Headwater.Numerics;

namespace Headwater.Tests.Carleman;

/// <summary>Runs the Carleman stage alone.</summary>
internal sealed record Experiment(TransportProblem Problem, IReadOnlyList<Sensor> Sensors, double ValueScale = 1)
{
    public static ReconstructionOptions AsPublished { get; } = new() { Preset = Preset.Paper, Weight = p => p.X + 0.5 * p.Y };

    public static Domain Box(params int[] nodes) => new([.. nodes.Select(n => new Axis(-1, 1, n))]);

    public static TransportProblem PaperProblem(int nodes) => new(Box(nodes, nodes), 1.5)
    {
        Flow = p => new(1 + 0.25 * double.SinPi(p.Y) * double.CosPi(p.X), 0.5 + 0.2 * double.CosPi(p.X) * double.CosPi(p.Y)),
        Speed = Formula.OfState("1 + 0.15*sin(pi*x)*cos(pi*y) + 0.2*u^2"),
        Reaction = Formula.OfState("0.02*(1 + 0.25*cos(pi*x)*sin(pi*y))*u"),
        Memory = Formula.OfTime("0.02*(1 + 0.2*sin(pi*x)*cos(pi*y))*exp(-t)"),
    };

    public static Experiment Simulate(TransportProblem problem, Func<Point, double> truth, double noise = 0, Preset scheme = Preset.Auto, Sensor[]? sensors = null) =>
        new(problem, Simulation.Run(problem, truth, sensors, new() { Noise = noise, Seed = 1, Preset = scheme, Threads = 1 }).Sensors);

    public static double[][] Rows(string path) =>
        [.. File.ReadLines(path).Skip(1).Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];

    public static Sensor[] ReadSensors(string path) => [.. Rows(path).GroupBy(row => new Point(row[1], row[2]))
        .Select(rows => new Sensor("", rows.Key, [.. rows.Select(row => row[0])], [.. rows.Select(row => row[3])]))];

    public static double Error(IEnumerable<double> values, double[] truth) =>
        Math.Sqrt(values.Zip(truth, (u, v) => (u - v) * (u - v)).Sum() / truth.Sum(v => v * v));

    public static double LargestDifference(IEnumerable<double> values, IEnumerable<double> others) => values.Zip(others, (u, v) => Math.Abs(u - v)).Max();

    public CarlemanResult Run(ReconstructionOptions? options = null, bool firstGuess = false, int threads = 1, CancellationToken? cancellation = null)
    {
        options ??= new();
        var mesh = Inputs.MeshOf(Problem).WithValueScale(ValueScale);
        using var team = new Team(threads, cancellation ?? TestContext.Current.CancellationToken);
        CarlemanStage.Validate(mesh, options);
        return CarlemanStage.Run(mesh, [.. Sensors.Select(sensor => Inputs.ToReference(mesh, sensor))], options, firstGuess, team, _ => { });
    }

    public double Error(CarlemanResult result, Func<Point, double> truth) =>
        Error(result.Initial!.Select(u => u * ValueScale), [.. Field.Sample(Problem.Domain, truth).Values.Select(v => double.IsNaN(v) ? 0 : v)]);
}
