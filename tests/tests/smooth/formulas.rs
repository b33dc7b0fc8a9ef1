//! Formulas from geometry, physics and estimation, written the plain way.

smooth! {
    OfValues:
    // Range.
    reciprocal[2, 1]: |x, p, k| p[0] / x[0] + 1.0 / x[1];
    projection[3, 2]: |x, p, k| p[0] * (x[0] / x[2]) + p[1] * (x[1] / x[2]);
    length[3, 1]: |x, p, k| p[0] * norm(x);
    direction[3, 3]: |x, p, k| dot(normalize(x), p);
    potential[3, 1]: |x, p, k| p[0] / norm(x);
    dipole[3, 3]: |x, p, k| dot(x, p) / norm(x).powi(3);
    negative_power[2, 1]: |x, p, k| p[0] * dot(x, x).powf(-0.75);
    lennard_jones[2, 1]: |x, p, k| (p[0] / norm(x)).powi(12) - (p[0] / norm(x)).powi(6);
    cosine[3, 3]: |x, p, k| dot(x, p) / (norm(x) * norm(p));
    area[3, 3]: |x, p, k| norm(cross(x, p));
    bearing[2, 1]: |x, p, k| x[0].atan2(x[1].abs() + p[0].abs());
    slope_angle[2, 1]: |x, p, k| (x[0] / x[1]).atan();
    range[2, 2]: |x, p, k| (x[0] - p[0]).hypot(x[1] - p[1]);
    log_length[2, 1]: |x, p, k| norm(x).ln() * p[0];
    cauchy[2, 1]: |x, p, k| (1.0 + dot(x, x) / (p[0] * p[0])).ln();
    sigmoid[1, 1]: |x, p, k| 1.0 / (1.0 + (-40.0 * x[0]).exp());
    softmax[3, 1]: |x, p, k| (40.0 * x[0]).exp() / ((40.0 * x[0]).exp() + (40.0 * x[1]).exp() + x[2].exp());
    saturation[1, 1]: |x, p, k| (16.0 * x[0]).tanh() * p[0];
    log_determinant[3, 1]: |x, p, k| {
        let d = x[0].abs() * 3.0 + x[1].abs() * 2.0 + x[2].abs() * 2.0;
        det([[d, x[1], x[2]], [x[2], d + x[0], x[1]], [x[1], -x[2], d - x[0]]]).ln()
    };
    inverse_entry[3, 1]: |x, p, k| {
        let d = x[0].abs() * 3.0 + x[1].abs() * 2.0 + x[2].abs() * 2.0;
        inverse([[d, x[1], x[2]], [x[2], d + x[0], x[1]], [x[1], -x[2], d - x[0]]])[0][0] * p[0]
    };
    mahalanobis[2, 6]: |x, p, k| {
        let (a, b) = (x[0].abs() * 2.0 + x[1].abs() * 8.0, x[1]);
        let s = [[a, b, b, b, b, b], [b, a, -b, b, b, b], [b, -b, a, b, b, b], [b, b, b, a, b, -b], [b, b, b, b, a, b], [b, b, b, -b, b, a]];
        dot(p, solve(s, p))
    };
    factored[2, 3]: |x, p, k| {
        let (a, b) = (x[0].abs() * 2.0 + x[1].abs() * 4.0, x[1]);
        dot(p, solve(positive_definite([[a, b, -b], [b, a + b, b], [-b, b, a]]), p))
    };

    // Zeros.
    box_distance[3, 1]: |x, p, k| {
        let q = x.map(|c| c.abs() - p[0].abs());
        norm(q.map(|c| c.max(0.0))) + q[0].max(q[1]).max(q[2]).min(0.0)
    };
    hertz[2, 1]: |x, p, k| (x[0] - x[1]).max(0.0).powf(2.5) * p[0];
    stiff_contact[2, 1]: |x, p, k| (x[1] * x[1] * (x[0] - p[0]).max(0.0)).sqrt();
    clamped_angle[2, 2]: |x, p, k| dot(x, p).clamp(-1.0, 1.0).acos();
    chord[2, 1]: |x, p, k| { let h = p[0] * p[0] - x[0] * x[0]; (if h > 0.0 { h } else { k(0.0) }).sqrt() + x[1] * x[0] };
    dead_zone[2, 1]: |x, p, k| (norm(x) - p[0].abs()).max(0.0) * norm(x);
    two_roots[2, 1]: |x, p, k| x[0].max(0.0).sqrt() + (x[0] + x[1]).min(0.0).hypot(x[1].max(0.0));
    guarded_direction[2, 2]: |x, p, k| x[0] / norm(x).max(p[0].abs() + p[1].abs());

    box_gap[3, 1]: |x, p, k| norm(x.map(|c| c - c.max(-1.0).min(1.0)));
    saturated[2, 1]: |x, p, k| (x[1] * x[1] * (1.0 - x[0].min(1.0))).sqrt() + (x[0] - x[0].clamp(-1.0, 1.0)).abs().powf(2.5);
    ball_gap[2, 1]: |x, p, k| { let scale = (p[0].abs() / norm(x)).min(1.0); norm(x.map(|c| c - c * scale)) };
    share[2, 1]: |x, p, k| (1.0 - x[0].abs() / x[0].abs().max(x[1].abs())).sqrt();
    shine[2, 1]: |x, p, k| x[0].max(0.0).powf(8.0 + x[1].sin()).powf(0.5) + x[0].min(0.0).atan2(1.0 + x[1] * x[1]).powi(2).powf(1.25);
    pushed[2, 1]: |x, p, k| {
        let (a, b, c) = (4.0 + x[1].sin(), k(1.0), x[0].max(0.0));
        norm(solve([[a, b, b], [-b, a, b], [b, -b, a]], [c, c * c, k(0.0)]))
    };
    moved_box[2, 2]: |x, p, k| norm([0, 1].map(|i| x[i] - ((x[i] - p[i]).clamp(-2.0, 2.0) + p[i])));
    leg[2, 1]: |x, p, k| { let long = x[0].max(x[1]); (long * long - x[1] * x[1]).abs().powf(2.5) + (2.0 * x[0] - 2.0 * x[0].min(1.0)).sqrt() };
    half_chord[2, 1]: |x, p, k| (x[1] * x[1] - x[0].abs().min(x[1].abs()).powi(2)).sqrt();
    outflow[2, 1]: |x, p, k| (x[0].abs().max(x[1].abs()).ln() - x[1].abs().ln()).sqrt();
    shrunk[2, 1]: |x, p, k| norm(x.map(|c| c - c.signum() * c.abs().min(1.0)));

    // Ties.
    clamped_logit[1, 1]: |x, p, k| {
        let sigmoid = [x[0].clamp(-30.0, 30.0), -x[0].clamp(-30.0, 30.0)].map(|m| {
            let t = (-m.abs()).exp();
            if m >= 0.0 { 1.0 / (1.0 + t) } else { t / (1.0 + t) }
        });
        -0.25 * sigmoid[0].ln() - 0.75 * sigmoid[1].ln()
    };
    guarded_factor[2, 1]: |x, p, k| if x[1] <= 0.0 { k(0.0) } else { x[0].max(0.0) + (x[1] * x[0]).min(0.0) / x[1] };
    either_factor[2, 1]: |x, p, k| (x[0] * x[1]).max(0.0) + x[0].abs() * x[1].min(0.0);
    celu[2, 1]: |x, p, k| { let a = 1.0 + x[1] * x[1]; x[0].max(0.0) + (a * (x[0] / a).exp() - a).min(0.0) };
    chained_clamp[1, 1]: |x, p, k| x[0].max(0.0).min(1.0) + (x[0] - 1.0).max(0.0) + x[0].min(0.0);
    logarithmic_tail[1, 1]: |x, p, k| x[0].abs().min(1.0) + x[0].abs().ln().max(0.0) + x[0].abs().sqrt().min(1.0) + 0.5 * x[0].abs().max(1.0);
    learned_sharpness[2, 1]: |x, p, k| x[0].min(0.0).powi(3) + x[0].max(0.0) + (1.0 + (-(x[0] * x[1]).abs()).exp()).ln() / x[1].abs();
    learned_minimum[3, 1]: |x, p, k| x[0].min(x[1]) - x[2].abs() * (1.0 + (-((x[0] - x[1]) / x[2]).abs()).exp()).ln();
    ramp[1, 1]: |x, p, k| (x[0] / 2.0).min(1.0).powi(2) + (x[0] - 2.0).max(0.0) + (x[0] - 2.0).max(0.0).powi(2) / 4.0;
    scaled_ramp[1, 1]: |x, p, k| p[0].abs() * (x[0] / p[0].abs()).min(1.0) + (x[0] - p[0].abs()).max(0.0);
    textbook_elu[1, 1]: |x, p, k| x[0].max(0.0) + (x[0].exp() - 1.0).min(0.0);
    bent_line[1, 1]: |x, p, k| x[0].tanh().min(0.0) + x[0].max(0.0);
    sharpness[1, 1]: |x, p, k| x[0].min(0.0).powi(3) + (p[0] * x[0]).max(0.0) + (1.0 + (-(x[0] * p[0]).abs()).exp()).ln();
    smooth_maximum[2, 1]: |x, p, k| x[0].max(x[1]) + (1.0 + (-(p[0] * x[1] - p[0] * x[0]).abs()).exp()).ln() / p[0].abs();
    scaled_condition[1, 1]: |x, p, k| p[0].abs() * x[0].abs() - 2.0 * (if p[0] * x[0] > 0.0 { p[0] * x[0] } else { k(0.0) });
    log_sigmoid[1, 1]: |x, p, k| x[0].min(0.0) - (1.0 + (-x[0].abs()).exp()).ln();
    softplus[2, 1]: |x, p, k| (1.0 + (-(x[0] - x[1]).abs()).exp()).ln() + x[0].max(x[1]);
    log_sum_exp[2, 1]: |x, p, k| x[0].max(x[1]) + (1.0 + (x[1].min(x[0]) - x[0].max(x[1])).exp()).ln();
    elu[1, 1]: |x, p, k| x[0].max(0.0) + x[0].min(0.0).exp();
    sorted[2, 1]: |x, p, k| x[0].min(x[1]) * x[0].max(x[1]) * p[0];
    huber[1, 1]: |x, p, k| { let inner = x[0].clamp(-1.0, 1.0); inner * (x[0] - inner / 2.0) };
    excess[1, 1]: |x, p, k| x[0].clamp(-1.0, 1.0) + (x[0] - 1.0).max(0.0) - (-1.0 - x[0]).max(0.0);
    scaled_kink[1, 1]: |x, p, k| (-4.0 * x[0]).abs() / 4.0 + 2.0 * x[0].min(-x[0]) + x[0].max(-x[0]) + x[0].sin();
    two_conditions[2, 1]: |x, p, k| {
        (if x[0] > 0.0 { x[0] / (1.0 + x[0]) } else { k(0.0) }) * x[1] + (if x[0] < 0.0 { x[0] / (1.0 - x[0]) } else { k(0.0) }) * x[1]
    };
    kink_then_condition[2, 1]: |x, p, k| x[0].abs() * x[1] + 2.0 * x[1] * (if x[0] > 0.0 { k(0.0) } else { x[0] });
    signed_root[1, 1]: |x, p, k| x[0].min(0.0) * 0.5 + x[0].signum() * ((x[0].abs() + 1.0).sqrt() - 1.0) + x[0].max(0.0) * 0.5;
    still_condition[2, 1]: |x, p, k| {
        let depth = x[0].max(0.0);
        (if depth > 0.0 { depth * depth * depth } else { k(0.0) }) + (if depth < 0.0 { k(0.0) } else { x[1] })
    };
}

smooth! {
    OfSlopes:
    safe_hypot[2, 1]: |x, p, k| {
        let (a, b) = (x[0].abs().max(x[1].abs()), x[0].abs().min(x[1].abs()));
        a * (1.0 + (b / a).powi(2)).sqrt()
    };
}
