using System.Globalization;
using Headwater.Benchmarks;
using MathNet.Numerics;
using static Headwater.Benchmarks.ExactCases;

namespace Headwater.Tests.Forward;

public class SimulationTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>The largest difference from a case's exact records, relative to their peak.</summary>
    private static double Miss(ExactCase exact)
    {
        var simulated = Simulation.Run(exact.Problem, exact.Truth, exact.Sensors, cancellation: Token).Sensors;
        return simulated.Zip(exact.Sensors, (a, b) => a.Values.Zip(b.Values, (x, y) => Math.Abs(x - y)).Max()).Max()
            / exact.Sensors.Max(sensor => sensor.Values.Max(Math.Abs));
    }

    [Fact]
    public void The_scheme_is_at_least_third_order_on_the_outflow()
    {
        static double Error(int nodes)
        {
            static double Truth(Point p) => Bell(double.Hypot(p.X + 0.1, p.Y), 0.17);
            var problem = new TransportProblem(new Domain(new Axis(-1, 1, nodes), new Axis(-1, 1, nodes)), 1.5) { Flow = _ => new(1, -0.5), Reaction = (_, u) => 0.3 * u };
            return Miss(new(problem, [Recording(new(1, -0.53), Even(1.5, 50), t => Math.Exp(-0.3 * t) * Truth(new(1 - t, -0.53 + 0.5 * t)))], Truth));
        }

        Assert.InRange(Math.Log2(Error(51) / Error(101)), 3, 5.5);
    }

    [Fact]
    public void With_a_nonlinear_speed_and_a_changing_inflow_it_is_at_least_second_order()
    {
        static double Error(int nodes)
        {
            // u = (2 + x) / (1 + t) solves u_t + u u_x = 0.
            var problem = new TransportProblem(Domain.Interval(0, 1, nodes), 1) { Flow = _ => new(1), Speed = (_, u) => u, Inflow = (_, t) => 2 / (1 + t) };
            return Miss(new(problem, [Recording(new(0.6), [0.5, 0.75, 0.9], t => 2.6 / (1 + t))], p => 2 + p.X));
        }

        Assert.InRange(Error(161), 0, 2e-4);
        Assert.InRange(Math.Log2(Error(41) / Error(161)) / 2, 1.8, 5.5);
    }

    [Fact]
    public void Exact_cases_are_matched()
    {
        Assert.InRange(Miss(Leftward()), 0, 0.002);
        Assert.InRange(Miss(PowerLaw()), 0, 0.001);
        Assert.InRange(Miss(Puff()), 0, 0.005);
        Assert.InRange(Miss(Annulus()), 0, 0.02);
        Assert.InRange(Miss(Oblique()), 0, 0.03);
    }

    [Theory]
    [InlineData("1 + u", 1.5)]
    [InlineData("1 + 3*u^2", 2)]
    [InlineData("1 + sqrt(u)", 5.0 / 3)]
    [InlineData("1 + (u > 0.5)", 1.5)]
    public void A_shock_keeps_its_mass_and_does_not_ring(string speed, double meanSpeed)
    {
        var problem = new TransportProblem(Domain.Interval(0, 1, 201), 0.3) { Flow = _ => new(1), Speed = Formula.OfState(speed), Inflow = (_, _) => 1 };
        var state = Simulation.States(problem, p => p.X < 0.2001 ? 1 : 0, [0.3], cancellation: Token)[0].Values;
        Assert.InRange(state.Min(), -0.005, 0);
        Assert.InRange(state.Max(), 1, 1.005);
        Assert.Equal(0.2025 + 0.3 * meanSpeed, (state.Sum() - 0.5) / 200, 2e-4);
    }

    [Fact]
    public void A_uniform_state_stays_uniform_where_speed_and_flow_vary()
    {
        var problem = new TransportProblem(new Domain(new Axis(0, 2, 21), new Axis(0, 1, 15)) { Inside = p => p.Y < 1 - 0.2 * p.X }, 1)
        {
            Flow = p => new(1 + p.Y, Math.Sin(3 * p.X)),
            Speed = Formula.OfState("1 + x*u^2"),
            Dispersion = p => 0.01 * p.X,
            Inflow = (_, _) => 0.7,
        };
        Assert.All(Simulation.States(problem, _ => 0.7, [1], cancellation: Token)[0].Values.Where(double.IsFinite), value => Assert.Equal(0.7, value, 1e-9));
    }

    [Fact]
    public void Dispersion_along_an_oblique_flow_gives_the_tilted_puff()
    {
        static double At(Point p, double t)
        {
            var (along, across) = (Math.Sqrt(0.01 + 0.02 * t), Math.Sqrt(0.01 + 0.002 * t));
            return 0.01 / (along * across) * Bell(0.8 * p.X - 0.6 * p.Y + 0.5 - t, along) * Bell(0.6 * p.X + 0.8 * p.Y, across);
        }

        var problem = new TransportProblem(new Domain(new Axis(-1, 1, 81), new Axis(-1, 1, 101)), 0.7)
        {
            Flow = _ => new(0.8, -0.6),
            Dispersion = _ => 0.01,
            TransverseDispersion = _ => 0.001,
        };
        Assert.InRange(ExactCase.Error(Simulation.States(problem, p => At(p, 0), [0.7], cancellation: Token)[0], p => At(p, 0.7)), 0, 0.005);
    }

    [Fact]
    public void A_column_fed_from_its_inlet_follows_Ogata_and_Banks()
    {
        var exact = Recording(new(400), Even(2000, 96)[1..], t =>
            (SpecialFunctions.Erfc((400 - 0.24 * t) / Math.Sqrt(9.6 * t)) + Math.Exp(40) * SpecialFunctions.Erfc((400 + 0.24 * t) / Math.Sqrt(9.6 * t))) / 2);
        Assert.InRange(Miss(new(Column(), [exact], _ => 0)), 0, 0.005);
    }

    [Fact]
    public void The_same_column_agrees_with_MT3DMS()
    {
        var rows = File.ReadLines(Repository.Shared("logger-files/mt3dms.obs")).Skip(2)
            .Select(line => Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToArray();
        var peer = new Sensor("400 m", new(400), [.. rows.Select(row => row[1])], [.. rows.Select(row => row[5])]);
        Assert.InRange(Miss(new(Column(), [peer], _ => 0)) * peer.Values.Max(), 0, 0.02);
    }

    [Fact]
    public void No_dispersive_flux_leaves_through_the_outflow()
    {
        // The steady state of u' = D u'' − k u, with u(0) = 1 and u'(1) = 0.
        var (up, down) = ((1 + Math.Sqrt(1.8)) / 0.4, (1 - Math.Sqrt(1.8)) / 0.4);
        var outlet = (up - down) * Math.Exp(up + down) / (up * Math.Exp(up) - down * Math.Exp(down));
        var problem = new TransportProblem(Domain.Interval(0, 1, 81), 6) { Flow = _ => new(1), Dispersion = _ => 0.2, Reaction = (_, u) => u, Inflow = (_, _) => 1 };
        Assert.Equal(outlet, Simulation.States(problem, _ => 0, [6], cancellation: Token)[0].Values[^1], 0.001);
    }

    [Fact]
    public void Noise_has_exactly_the_relative_size_asked_for_and_follows_the_seed()
    {
        var exact = ShortRecord();
        double[] Run(double noise, int seed) => [.. Simulation.Run(exact.Problem, exact.Truth, exact.Sensors, new() { Noise = noise, Seed = seed }, Token).Sensors[0].Values];
        var (clean, noisy) = (Run(0, 1), Run(0.05, 1));
        static double Norm(IEnumerable<double> values) => Math.Sqrt(values.Select((value, i) => value * value * (i is 0 or 150 ? 0.5 : 1)).Sum());
        Assert.Equal(0.05, Norm(noisy.Zip(clean, (a, b) => a - b)) / Norm(clean), 1e-9);
        Assert.Equal(noisy, Run(0.05, 1));
        Assert.NotEqual(noisy, Run(0.05, 2));
    }

    [Fact]
    public void A_state_that_grows_past_its_first_range_is_still_right()
    {
        var problem = new TransportProblem(Domain.Interval(0, 1), 1) { Flow = _ => new(0.01), Reaction = Formula.OfState("-5*u*(1 - u)") };
        Assert.Equal(1 / (1 + 99 * Math.Exp(-5)), Simulation.States(problem, _ => 0.01, [1], cancellation: Token)[0].Values[60], 1e-3);
    }

    [Theory]
    [InlineData("1 - 2*u", "0", "equation.speed")]
    [InlineData("x - 0.5", "0", "equation.speed")]
    [InlineData("2 - u", "-3*u", "equation.speed")]
    [InlineData("1", "log(u - 2)", "equation.reaction")]
    [InlineData("1", "1e12*u", "equation.reaction")]
    public void Laws_that_fail_where_the_state_goes_are_refused(string speed, string reaction, string key)
    {
        var problem = new TransportProblem(Domain.Interval(0, 1), 1) { Flow = _ => new(0.1), Speed = Formula.OfState(speed), Reaction = Formula.OfState(reaction) };
        Assert.Equal(key, Assert.Throws<InvalidInputException>(() => Simulation.Run(problem, p => Bell(p.X - 0.5, 0.1), cancellation: Token)).Key);
    }

    [Fact]
    public void Blow_up_is_no_result()
    {
        var problem = new TransportProblem(Domain.Interval(0, 1, 21), 3) { Flow = _ => new(0.01), Reaction = Formula.OfState("-u^2") };
        Assert.Throws<NoResultException>(() => Simulation.Run(problem, _ => 1, cancellation: Token));
    }

    private static TransportProblem Column() =>
        new(Domain.Interval(0, 1000, 101), 2000) { Flow = _ => new(0.24), Dispersion = _ => 2.4, Inflow = (_, _) => 1 };
}
