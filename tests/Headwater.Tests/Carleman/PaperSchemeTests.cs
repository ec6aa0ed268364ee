using static Headwater.Tests.Carleman.Experiment;

namespace Headwater.Tests.Carleman;

public sealed class PaperSchemeTests
{
    [Fact]
    public void The_papers_problem_takes_277_steps()
    {
        var sensors = Simulate(PaperProblem(61), p => p.Plus(new(0.3, 0.3), -1).Length <= 0.15 ? 1 : 0, scheme: Preset.Paper).Sensors;
        Assert.Equal((119, 278), (sensors.Count, sensors[0].Times.Length));
    }

    [Theory]
    [InlineData("0", 0)]
    [InlineData("-0.4*t^(-0.5)", 0)]
    [InlineData("exp(-(3 + 2*x)*t)", 0.002)]
    public void It_converges_at_first_order(string memory, double dispersion)
    {
        double[] times = [.. Enumerable.Range(0, 60).Select(k => k / 30.0)];
        double[] Record(int nodes, Preset scheme)
        {
            var problem = new TransportProblem(Box(nodes), 2)
            {
                Flow = _ => new(-1),
                Speed = (_, u) => 1 + 0.05 * u,
                Reaction = (_, u) => u * u,
                Memory = Formula.OfTime(memory),
                Inflow = (_, t) => t * t * Math.Exp(-2 * t),
                Dispersion = dispersion > 0 ? _ => dispersion : null,
            };
            return [.. Simulate(problem, p => Math.Exp(-8 * p.X * p.X), scheme: scheme, sensors: [new("a", new(-0.5), times, times)]).Sensors[0].Values];
        }

        var exact = Record(401, Preset.Auto);
        Assert.InRange(Error(Record(201, Preset.Paper), exact) / Error(Record(401, Preset.Paper), exact), 1.7, 2.2);
    }
}
